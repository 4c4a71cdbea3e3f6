"""Each activity's technology as the SAM and the tables give it, with any idle techniques."""

from equisam.errors import InputError, suggest
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.tax_cells import ON_PRODUCERS
from equisam.models.cge.base.technology import Technology


def read_technologies(base: BaseYear) -> dict[str, Technology]:
    accounts = base.accounts
    # A sector's column also holds its imports, margins and taxes on sales.
    taxes = base.taxes.paid(*ON_PRODUCERS)
    costs = accounts.paid(accounts.of("sector"), accounts.commodities + accounts.factors)
    output = {a: cost + taxes.get(a, 0.0) for a, cost in costs.items()}
    technologies = {
        a: Technology(a, output[a] if a in output else accounts.total(a))
        for a in accounts.activities
    }
    for a in accounts.of("sector"):
        if output[a] == 0:
            del technologies[a]  # only imported
    for a, technology in technologies.items():
        if technology.output <= 0:
            raise InputError(
                f'The activity "{a}" has an output of {technology.output:g}. Merge it into '
                "another with `sam.aggregate`."
            )
    active = list(technologies)
    for (c, a), value in accounts.cells(accounts.commodities, active).items():
        technologies[a].inputs[c] = value
    for a, names in base.settings.production.new_inputs.items():
        for buyer in accounts.expand([a], "production.new_inputs", active):
            for c in accounts.expand(names, "production.new_inputs", accounts.commodities):
                technologies[buyer].inputs.setdefault(c, 0.0)

    uses = list(base.rows("resource_use", resource=None, activity=accounts.activities))
    resources = dict.fromkeys(resource for _, resource, _, _ in uses)
    for where, resource, _, _ in uses:
        if resource in accounts.role and resource not in accounts.factors:
            raise InputError(f'{where}: "{resource}" is an account, but no factor. Rename it.')
    for _, resource, a, quantity in uses:
        if quantity > 0:
            technologies[a].resources[resource] = quantity
    for (f, a), value in accounts.cells(accounts.factors, active).items():
        if f in resources and (f not in technologies[a].resources or value < 0):
            raise InputError(
                f'The table "resource_use" and the SAM disagree: "{a}" pays {value:g} to "{f}". '
                "Give that pair a positive use and a positive payment."
            )
        kind = "rents" if f in resources else "factors" if value > 0 else "losses"
        getattr(technologies[a], kind)[f] = value
    return technologies | _idle_techniques(base, technologies)


def _idle_techniques(base: BaseYear, used: dict[str, Technology]) -> dict[str, Technology]:
    techniques: dict[str, Technology] = {}
    rows = base.rows("techniques", technique=None, activity=list(used), input=None)
    for where, name, activity, item, ratio in rows:
        if name in base.accounts.labels:
            raise InputError(f'{where}: "{name}" already names an account. Rename the technique.')
        parent = used[activity]
        parts = (parent.inputs, parent.factors, parent.losses, parent.resources, parent.rents)
        if name not in techniques:
            techniques[name] = Technology(activity, parent.output, 0.0, *map(dict, parts))
        new = techniques[name]
        if new.parent != activity:
            raise InputError(f'{where}: "{name}" is already a technique of "{new.parent}".')
        holders = [p for p in (new.inputs, new.factors, new.resources, new.rents) if item in p]
        if not holders or ratio == 0:
            known = dict.fromkeys(key for part in parts for key in part)
            raise InputError(
                f'{where}: give a positive multiple of an input that "{activity}" uses. '
                + ("" if holders else suggest(item, known))
            )
        for holder in holders:
            holder[item] *= ratio
    for name, new in techniques.items():
        if new.cost < used[new.parent].cost:
            raise InputError(
                f'The table "techniques": "{name}" is cheaper than "{new.parent}" at base prices '
                f"({new.cost:g} against {used[new.parent].cost:g}), so it cannot be idle in the "
                "base. Raise one of its inputs."
            )
    return techniques
