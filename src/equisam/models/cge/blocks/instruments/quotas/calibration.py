"""The goods under each quota, and the holders of its licences."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.instruments.shared import receivers, require_account

NO_LIMIT = 1000.0  # times the base volume
CURES = {"over_quota_tariff": "Give the quota an `over_quota_tariff` under `model.quotas`."}


def wanted(base: BaseYear) -> bool:
    return bool(base.settings.quotas)


def calibrate(base: BaseYear, out: Calibration) -> None:
    require_account(base, "rest_of_world", "quotas")
    accounts, quotas = base.accounts, base.settings.quotas
    holders = [*out.sets["earners"], *accounts.government, *accounts.abroad]
    limited: dict[tuple[str, str], str] = {}
    shares: dict[tuple[str, str], float] = {}
    tariffs, out.options["quotas"] = {}, {}
    for name, quota in quotas.items():
        flow = "imports" if quota.imports else "exports"
        key = f"quotas.{name}"
        named = accounts.expand(getattr(quota, flow), f"{key}.{flow}", accounts.commodities)
        if not (goods := [c for c in named if out.variables[flow].values.get(c, 0) > 0]):
            raise InputError(f"model.{key}: the SAM has no {flow} of {listing(named)} to limit.")
        for c in goods:
            if limited.setdefault((flow, c), name) != name:
                raise InputError(
                    f'model.{key}: "{limited[flow, c]}" already limits the {flow} of "{c}". Keep '
                    "one quota, and let each scenario set its size."
                )
        out.options["quotas"][name] = {"flow": flow, "goods": goods}
        held = receivers(base, quota.rent_to, holders, f"{key}.rent_to")
        shares |= {(name, who): share for who, share in held.items()}
        if quota.over_quota_tariff is not None:
            require_account(base, "government", f"{key}.over_quota_tariff")
            tariffs[name] = quota.over_quota_tariff

    doc = "most that may be traded, as a multiple of the base year's volume; 0 is a ban"
    out.parameter("quota", "quota", dict.fromkeys(quotas, NO_LIMIT), doc, low=0)
    out.parameter("quota_rent_share", "quota receiver", shares, "claim on a quota's rent", low=0)
    doc = "extra tariff on imports beyond the quota"
    out.parameter("over_quota_tariff", "quota", tariffs, doc, low=0, rate=True)
    doc = "logarithm of the gap that a quota opens between prices at home and abroad"
    out.variable("quota_wedge", "quota", dict.fromkeys(quotas, 0), doc, low=0)
    doc = "imports beyond the quota, as a multiple of the base year's volume"
    out.variable("over_quota", "quota", dict.fromkeys(tariffs, 0), doc, low=0)
