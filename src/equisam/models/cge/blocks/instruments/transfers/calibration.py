"""The people whom each programme reaches."""

from equisam.errors import InputError
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.instruments.shared import in_words, open_programme, require_account


def wanted(base: BaseYear) -> bool:
    return bool(base.settings.transfers)


def calibrate(base: BaseYear, out: Calibration) -> None:
    require_account(base, "government", "transfers")
    accounts, people = base.accounts, base.heads()
    heads: dict[tuple[str, str], float] = {}
    for name, named in base.settings.transfers.items():
        if not (households := accounts.expand(named, f"transfers.{name}", accounts.households)):
            raise InputError(f"model.transfers.{name}: name the households that get it.")
        heads |= {(name, h): people[h] if people else 1 for h in households}
        open_programme(out, f"{name}_transfer", f"{in_words(name)} transfer")
    doc = "people reached, in the base year"
    out.parameter("transfer_heads", "programme household", heads, doc, low=0)
    idle = dict.fromkeys(base.settings.transfers, 0)
    out.parameter("transfer_total", "programme", idle, "real sum that is shared by head")
    out.parameter("transfer_per_head", "programme", idle, "real sum for each person reached")
