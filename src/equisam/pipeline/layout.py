"""Where everything is in a project."""

from pathlib import Path

CONFIG = "workflow/config.yaml"
STUDIES = "workflow/studies"
SCHEMA = "workflow/study.schema.json"
STAGES = ("processed", "models", "results")
INDEX = "results/index.html"
INDEX_RECORD = "results/index.json"
INDEX_LOG = "logs/write_index.log"
# The jobs of the run at work, under the paths of their records, for a cluster's nodes to read.
HANDED_OVER = ".snakemake/equisam"


class Layout:
    """A study's files, relative to the project. The rules pass "{study}" as its name."""

    def __init__(self, study: str) -> None:
        self.study = study
        self.file = f"{STUDIES}/{study}.yaml"
        self.raw = f"raw_data/{study}"

        self.processed = f"processed/{study}"
        self.sources = f"{self.processed}/tables"
        self.prior = f"{self.processed}/sam_prior.csv"
        self.assembled = f"{self.processed}/assembled"
        self.matrix = f"{self.assembled}/matrix.csv"
        self.multipliers = f"{self.processed}/multipliers.csv"
        self.households = f"{self.processed}/survey.parquet"
        self.survey_groups = f"{self.processed}/survey_groups.csv"
        self.demand = f"{self.processed}/demand"
        self.fitted = f"{self.processed}/fit"
        self.accounts = f"{self.processed}/accounts.json"
        self.sam = f"{self.processed}/sam.csv"
        self.balancing = f"{self.processed}/balancing"
        self.what_moved = f"{self.balancing}/what_moved.xlsx"
        self.unsplit = f"{self.balancing}/before_survey"

        self.models = f"models/{study}"
        self.calibration = f"{self.models}/calibration.json"
        self.default_report = f"{self.models}/default_report.json"
        self.forms = f"{self.models}/equations.json"
        self.system = f"{self.models}/system.npz"

        self.results = f"results/{study}"
        self.solutions = f"{self.results}/solutions"
        self.indicators = f"{self.results}/indicators.parquet"
        self.solves = f"{self.results}/solves.csv"
        self.contributions = f"{self.results}/contributions.csv"
        self.accuracy = f"{self.results}/accuracy.csv"
        self.fit = f"{self.results}/fit"
        self.sweeps = f"{self.results}/sweeps"
        self.scorecard = f"{self.results}/scorecard.csv"
        self.tables = f"{self.results}/tables"
        self.workbook = f"{self.tables}/tables.xlsx"
        self.figures = f"{self.results}/figures"
        self.shock_explanations = f"{self.results}/explanations/shocks"
        self.data_explanations = f"{self.results}/explanations/data"
        self.draws = f"{self.results}/draws"
        self.uncertainty = f"{self.results}/uncertainty"
        self.intervals = f"{self.uncertainty}/intervals.parquet"
        self.drawn = (self.draws, self.uncertainty, f"{self.tables}/intervals")
        self.notes = f"{self.results}/notes.csv"
        self.checks = f"{self.results}/checks.csv"
        self.report = f"{self.results}/report.html"
        self.equations_md = f"{self.results}/equations.md"
        self.equations_tex = f"{self.results}/equations.tex"
        self.brief = f"{self.results}/brief.docx"
        self.answer_chart = f"{self.results}/answer.svg"
        self.manifest = f"{self.results}/manifest.json"
        self.records = f"{self.results}/records"

        # Apart from the results, so that it outlives them.
        self.history = f"results/.history/{study}"
        # Never written: asking for it runs the job that says why the study cannot be read.
        self.rejection = f"logs/{study}/rejected"

    def source(self, table: str) -> str:
        return f"{self.sources}/{table}.parquet"

    def solution(self, scenario: str) -> str:
        return f"{self.solutions}/{scenario}.npz"

    def decomposition(self, scenario: str) -> str:
        return f"{self.solutions}/{scenario}.parquet"

    def sweep(self, scenario: str) -> str:
        return f"{self.sweeps}/{scenario}"

    def chunk(self, draws: str) -> str:
        return f"{self.draws}/{draws}"

    def record(self, step: str, item: str = "") -> str:
        return f"{self.records}/{step}{'.' if item else ''}{item}.json"

    def log(self, step: str, item: str = "") -> str:
        return f"logs/{self.study}/{step}{'.' if item else ''}{item}.log"


def _patterns() -> tuple[str, str]:
    files = Layout("[^/.]+")
    data = "csv|json|npy|parquet"
    suffixes = dict.fromkeys(
        [
            *(files.assembled, files.balancing, files.demand, files.fitted, files.fit),
            *(files.shock_explanations, files.data_explanations, files.sweep("[^/]+")),
            *(files.chunk(r"\d+-\d+"), files.uncertainty),
        ],
        data,
    ) | {files.tables: "csv|md|tex", files.figures: "csv|pdf|png|svg"}
    optional = [
        *(files.multipliers, files.decomposition("[^/]+"), files.contributions, files.accuracy),
        *(files.scorecard, f"{files.balancing}/survey/what_moved.xlsx"),
        f"{files.tables}/intervals/tables.xlsx",
    ]
    within = [rf"{folder}/.+\.(?:{suffix})" for folder, suffix in suffixes.items()]
    return "|".join(suffixes), "|".join([*optional, *within])


# Regular expressions for the outputs that no job's rule names.
FOLDERS, FURTHER_FILES = _patterns()


def project_folder(name: str) -> Path:
    """A folder of the project that ships with the package, such as "rules" or "profiles"."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_project"
    return (installed if installed.is_dir() else package.parents[1]) / name
