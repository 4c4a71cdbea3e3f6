"""The purchases and hirings that each programme covers."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.instruments.shared import in_words, open_programme, require_account

CURES = {"input_subsidy_rate": "Add the input or the activity under `model.input_subsidies`."}


def wanted(base: BaseYear) -> bool:
    return bool(base.settings.input_subsidies)


def calibrate(base: BaseYear, out: Calibration) -> None:
    require_account(base, "government", "input_subsidies")
    accounts = base.accounts
    used = [*out.parameters["input_coefficient"].values, *out.variables["factor_use"].values]
    covered: dict[tuple[str, str], str] = {}
    for name, programme in base.settings.input_subsidies.items():
        key = f"input_subsidies.{name}"
        inputs = accounts.expand(
            programme.inputs, f"{key}.inputs", accounts.commodities + accounts.factors
        )
        buyers = accounts.expand(programme.activities, f"{key}.activities", accounts.activities)
        pairs = [(i, a) for i, a in used if i in inputs and base.technologies[a].parent in buyers]
        if not pairs:
            raise InputError(
                f"model.{key}: none of {listing(buyers)} pays for {listing(inputs)}, or only as a "
                "resource of the table `resource_use`. Name other inputs or activities."
            )
        for pair in pairs:
            if covered.setdefault(pair, name) != name:
                raise InputError(
                    f'model.{key}: "{covered[pair]}" already covers "{pair[0]}" in "{pair[1]}". '
                    "Keep one programme, and let a shock's `items` choose among its activities."
                )
        open_programme(out, f"{name}_subsidy", f"{in_words(name)} subsidy")
    rates = {(name, *pair): 0 for pair, name in covered.items()}
    doc = "share of an input's price that the government pays"
    out.parameter("input_subsidy_rate", "programme input activity", rates, doc, below=1, rate=True)
