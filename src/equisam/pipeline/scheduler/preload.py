"""What to import before a job begins. This is only for speed: a job imports whatever it lacks."""

from equisam.audit.jobs import Job

ALWAYS = [
    "numpy",
    "pydantic",
    "pandas",
    "pyarrow.parquet",
    "pandas.core.arrays.arrow.extension_types",
    "pyarrow.pandas_compat",
    "scipy.sparse.linalg",
]

# What a step's jobs import only once they are at work.
_SOLVING = ["equisam.mcp.solvers.solver", "equisam.io.arrays", "equisam.io.parquet"]
_LATE = {
    "ingest_table": ["equisam.io.parquet"],
    "calibrate_model": ["pyomo.environ", "pyomo.mpec", "equisam.mcp.translation.compiler"],
    "solve_scenario": _SOLVING,
    "solve_draws": _SOLVING,
    "write_tables": ["equisam.report.tables.files", "xlsxwriter"],
    "draw_figures": ["equisam.report.figures.files"],
    "write_report": ["equisam.report.page.render"],
}


def modules_for(job: Job) -> list[str]:
    family = job.settings.get("family", "")
    shipped = [f"equisam.models.{family}"] if family.isidentifier() else []
    return [f"equisam.pipeline.jobs.{job.step}", *shipped, *_LATE.get(job.step, [])]
