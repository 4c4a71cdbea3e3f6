"""The discount rate, and the sums that present values are gathered in."""

from equisam.errors import InputError
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.instruments.shared import require_account

_SWITCHES = ("appraisal", "input_subsidies", "transfers", "public_stocks", "public_capital")
STREAMS = ("gdp", "welfare", "cost")


def wanted(base: BaseYear) -> bool:
    return any(getattr(base.settings, key) for key in _SWITCHES)


def calibrate(base: BaseYear, out: Calibration) -> None:
    require_account(base, "government", "appraisal")
    rate = base.settings.appraisal and base.settings.appraisal.discount_rate
    if rate is None:
        return
    if base.settings.dynamics is None:
        raise InputError(
            "model.appraisal.discount_rate: a present value needs years. Add `model.dynamics`, or "
            "write `appraisal: true`."
        )
    out.parameter("discount_rate", "", rate, "real, yearly", low=0, below=1, rate=True)
    doc = "the sum of earlier years, discounted to the base year"
    out.parameter("discounted", "stream", dict.fromkeys(STREAMS, 0), doc)
