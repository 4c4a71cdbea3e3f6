"""Which factors are jobs, and whether they are counted."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear


def wanted(base: BaseYear) -> bool:
    return base.settings.jobs


def calibrate(base: BaseYear, out: Calibration) -> None:
    skills = [f for f in base.accounts.of("labor") if f in out.sets["factors"]]
    if not skills:
        raise InputError("model.jobs: no activity hires an account with the role labor. Give one.")
    counted = {f for _, f, _, _ in base.rows("employment", factor=None, activity=None)}
    uncounted = [f for f in skills if f not in counted]
    if uncounted and uncounted != skills:
        raise InputError(
            f"model.jobs: workers and wages cannot be added. Add {listing(uncounted)} to the table "
            '"employment".'
        )
    if uncounted:
        out.notes.append(
            'With no table "employment", jobs are measured by their pay in the base, so a '
            "well-paid job counts for more."
        )
    out.options["jobs"] = {"skills": skills, "counted": not uncounted}
