"""A user's program, written against format 1. It runs in the project beside it, and prints JSON."""

import json

import pandas as pd
import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam import errors, io, mcp, sam
from equisam.mcp import linearised
from equisam.models import cge
from equisam.models.declare import declare
from equisam.models.family import Calibration
from equisam.models.food_network import programmes
from equisam.pipeline import Run, Study, layout, load_study, project_folder
from equisam.sam import assembly, survey, workbook

found = {}

prior = io.read_matrix("raw_data/island/island.csv").frame
imports = {("world", "c-food"): 1, ("world", "c-other"): 1}
control = sam.Control("imports", imports, low=112, high=115)
balanced = sam.balance(prior, reliability=0.05, fixed=[("gov", "tariffs")], controls=[control])
io.write_matrix(balanced.sam, "balanced.parquet")
matrix = io.read_matrix("balanced.parquet").frame
found["food imports"] = matrix.loc["world", "c-food"]
found["multipliers"] = sam.multipliers(matrix).matrix.to_numpy().sum()
found["merged"] = sam.aggregate(matrix, {"assets": ["land", "capital"]}).loc["assets"].sum()
found["elasticities"] = io.read_source_table("raw_data/island/elasticities.csv")["value"].sum()
found["rows"] = len(io.read_table("results/island/solves.csv"))
found["scenarios"] = len(io.read_yaml("workflow/studies/island.yaml")["scenarios"])
found["gini"] = survey.gini(pd.Series([1.0, 2.0, 5.0]), pd.Series([2.0, 1.0, 1.0]))

numbers = Calibration()
numbers.parameter("water", "", 12.0, low=0)
numbers.variable("rent", "", 0.0, low=0)
model = declare(numbers)
model.use = pyo.Var(initialize=10.0)
model.demand = pyo.Constraint(expr=model.use == 10 / (1 + model.rent))


@model.Complementarity()
def market(m):
    return complements(m.water >= m.use, m.rent >= 0)


system = mcp.compile_model(model)
wet = mcp.solve(system.state())
dry = wet.copy()
dry.array("water")[:] = 5
found["rent"] = mcp.solve(dry, wet).value("rent")

study = load_study("island", ".")
run = Run(study)
base, reform = (run.outcomes(name)[0].solution for name in ("base", "no_tariffs"))
found["changes"] = (
    run.indicators(["no_tariffs"]).query("indicator == 'real_consumption'")["change_pct"].sum()
)
found["rebuilt"] = cge.rebuild_sam(reform).to_numpy().sum()
slopes = linearised.elasticities(base, of="exchange_rate", to="world_import_price")
found["slopes"] = slopes.to_numpy().sum()
table = run.tables["elasticities"]
stiffer = {"elasticities": table.assign(value=0.9 * table["value"])}
other = Run(study, tables=stiffer, system=run.system).outcomes("no_tariffs")[0].solution
found["exchange rate"] = other.value("exchange_rate")

assert isinstance(study, Study)
assert isinstance(system, mcp.System)
assert isinstance(dry, mcp.State)
assert isinstance(base, mcp.Solution)
assert layout.project_folder("rules") == project_folder("rules")
assert issubclass(errors.InputError, errors.EquisamError)
for module, names in {
    io: "read_indexed_workbook",
    sam: "update gras split check propose_roles gdp",
    mcp: "solve_with_path check_solution load_state",
    assembly: "assemble AssemblySpec",
    workbook: "balancing_workbook",
    linearised: "decompose solve_linearised tangent jacobian",
    errors: "BalanceError CheckError",
}.items():
    assert all(callable(getattr(module, name)) for name in names.split())
assert programmes.__name__

print(json.dumps({name: float(value) for name, value in found.items()}, indent=1))
