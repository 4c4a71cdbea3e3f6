"""What to import before a job begins. This is only for speed: a job imports whatever it lacks."""

from equisam.audit.jobs import Job

ALWAYS = [
    "numpy",
    "pydantic",
    "pandas",
    "pyarrow.parquet",
    "pandas.core.arrays.arrow.extension_types",
    "pyarrow.pandas_compat",
    "pyarrow.vendored.version",
    "scipy.sparse.linalg",
]

# What a step's jobs import only once they are at work.
_SOLVING = [
    "equisam.mcp.solvers.solver",
    "equisam.io.arrays",
    "equisam.io.parquet",
    "equisam.models.scenario:Scenario",
]
_MATRICES = ["equisam.io.matrix.read", "equisam.io.write.files", "pandas.io.formats.csvs"]
_IMAGES = ["equisam.report.figures.drawing.png", "PIL.PngImagePlugin"]
_LATE = {
    "ingest_table": ["equisam.io.parquet", "equisam.pipeline.study.table_file:TableFile"],
    "ingest_survey": ["pyarrow.csv", "equisam.sam.survey.files.reading"],
    "assemble_sam": _MATRICES,
    "balance_sam": ["equisam.sam.steps", "xlsxwriter"],
    "calibrate_model": [
        "pyomo.environ",
        "pyomo.mpec",
        "equisam.mcp.translation.compiler",
        "equisam.mcp.algebra.forms",
    ],
    "write_equations": ["equisam.report.equations.appendix"],
    "solve_scenario": _SOLVING,
    "sweep_scenario": _SOLVING,
    "explain_data": _MATRICES,
    "solve_draws": _SOLVING,
    "write_tables": ["equisam.report.spec:ReportSpec", "equisam.report.tables.files", "xlsxwriter"],
    "draw_figures": ["equisam.report.figures.files", *_IMAGES],
    "write_report": [
        "equisam.report.page.render",
        "equisam.pipeline.explain.sam_record",
        "equisam.report.word.brief",
        *_IMAGES,
    ],
}


def modules_for(job: Job) -> list[str]:
    family = job.settings.get("family", "")
    shipped = [f"equisam.models.{family}"] if family.isidentifier() else []
    return [f"equisam.pipeline.jobs.{job.step}", *shipped, *_LATE.get(job.step, [])]
