"""Read a study file: its sections, what it extends, and the files that it names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

from equisam.errors import InputError, suggest
from equisam.io import read_yaml
from equisam.models.scenario import BASE, Scenario, resolve
from equisam.pipeline.layout import STUDIES, Layout
from equisam.pipeline.study.families import family_settings, is_own_file, load_family
from equisam.pipeline.study.fit import FitSpec
from equisam.pipeline.study.names import check_names, find_file, sections_with_files
from equisam.pipeline.study.sam_file import SamSection
from equisam.pipeline.study.spec import FORMAT, Solver, StudyFile
from equisam.pipeline.study.table_file import TableFile
from equisam.pipeline.study.uncertainty import UncertaintySpec
from equisam.report.spec import ReportSpec
from equisam.sam.spec import with_split_groups
from equisam.sam.survey.spec import SurveySpec, with_model_groups
from equisam.schema import as_list, validate

SECTIONS = ("tables", "sam", "survey", "model", "scenarios", "report", "uncertainty", "fit")
SECTIONS_WITH_DATA = ("tables", "sam", "survey", "fit")
INHERITED = ("units", "tables", "sam", "survey", "model")
INHERITED_WORDING = ("labels", "indicators")  # of `report`

_CODE_FOLDERS = [".", STUDIES]


@dataclass(frozen=True)
class Study:
    """A checked study. Every file in it is a path from `root`, the project's folder.

    `definition` lists the YAML files that it was read from, and `declared` holds their merged
    content. `settings` are the keys under `model:` other than `family`.
    """

    name: str
    root: Path
    definition: list[str]
    declared: dict[str, Any]
    title: str
    description: str
    units: str
    tables: dict[str, TableFile]
    sam: SamSection | None
    survey: SurveySpec | None
    family: str
    settings: dict[str, Any]
    solver: Solver
    scenarios: dict[str, Scenario]
    report: ReportSpec
    uncertainty: UncertaintySpec
    fit: FitSpec | None = None

    @property
    def where(self) -> str:
        return Layout(self.name).file

    @property
    def model_keys(self) -> dict[str, Any]:
        """`settings` for a job, which reads any extension from its file when it runs."""
        named = self.declared["model"]
        return self.settings | {key: named[key] for key in ("extensions",) if key in named}

    @property
    def own_code(self) -> list[str]:
        """The user's Python files that the model names."""
        return (
            [self.family] if is_own_file(self.family) else self.model_keys.get("extensions") or []
        )

    @property
    def model_tables(self) -> list[str]:
        """The tables that calibration may read: never a paper's results."""
        own = [name for name in self.tables if name != self.report.published]
        return [*own, *self.survey_tables]

    @property
    def survey_tables(self) -> list[str]:
        """The source tables that are derived from the survey."""
        return self.survey.table_names() if self.survey else []

    @property
    def scenario_tables(self) -> list[str]:
        """The tables from which scenarios take figures by year."""
        return list(dict.fromkeys(name for s in self.scenarios.values() for name in s.tables))

    @property
    def drawn_scenarios(self) -> list[str]:
        """The scenarios that each Monte Carlo draw solves, the base first."""
        chosen = self.uncertainty.scenarios
        return [name for name in self.scenarios if chosen is None or name in (BASE, *chosen)]


def study_names(root: Path) -> list[str]:
    return sorted(path.stem for path in (root / STUDIES).glob("[!.]*.yaml"))


def load_study(
    name: str,
    root: str | Path = ".",
    *,
    solver: Solver | None = None,
    made_later: Callable[[str], bool] | None = None,
) -> Study:
    """The study `workflow/studies/<name>.yaml` of the project in `root`.

    `solver` overrides the study's own. A file that it names may be missing if `made_later` says
    that something will make it.
    """
    root = Path(root)
    where = Layout(name).file
    definition: list[str] = []
    declared, line = _read_with_ancestors(name, root, definition, ())
    validate(StudyFile, declared, where)

    def find(file: object, folders: list[str], key: str) -> str:
        return find_file(str(file), folders, root, f"{where}, at {key}", made_later)

    tables = declared.get("tables", {})
    check_names(tables, "table", where)
    for table, entry in tables.items():
        tables[table] = entry if isinstance(entry, dict) else {"file": entry}
    raw = [Layout(ancestor).raw for ancestor in line]
    for key in SECTIONS_WITH_DATA:
        for section, place in sections_with_files(declared.get(key), key):
            section["file"] = find(section["file"], raw, place)
    model = declared["model"]
    if is_own_file(model["family"]):
        model["family"] = find(model["family"], _CODE_FOLDERS, "model.family")
    elif model.get("extensions"):
        named = cast(list[object], as_list(model["extensions"]))
        model["extensions"] = [find(file, _CODE_FOLDERS, "model.extensions") for file in named]
    _keep_numbered_accounts(declared)
    study = study_from(declared, name, root)
    return replace(study, definition=list(dict.fromkeys(definition)), solver=solver or study.solver)


def study_from(declared: dict[str, Any], name: str, root: Path = Path()) -> Study:
    """A study from the keys of its file, in which every file is already a path from `root`."""
    where = Layout(name).file
    for key, with_groups in {"survey": with_model_groups, "sam": with_split_groups}.items():
        if isinstance(declared.get(key), dict) and isinstance(declared.get("model"), dict):
            declared = declared | {key: with_groups(declared[key], declared["model"])}
    file = validate(StudyFile, declared, where)
    check_names([BASE, *file.scenarios], "scenario", where)
    _check_tables_named(file, where)
    for scenario in file.uncertainty.scenarios or []:
        if scenario not in (BASE, *file.scenarios):
            raise InputError(
                f'{where}, at uncertainty.scenarios: there is no scenario "{scenario}". '
                + suggest(scenario, file.scenarios)
            )

    family = file.model.family
    settings = {key: value for key, value in declared["model"].items() if key != "family"}
    if settings.get("extensions") and not is_own_file(family):
        settings["extensions"] = [_with_code(file, root) for file in settings["extensions"]]
    # A user's family may load Pyomo, so its settings wait for calibration, unless only it can tell
    # whether one such as 1.10 is a code.
    if not is_own_file(family) or (_may_hold_a_code(settings) and (root / family).exists()):
        family_settings(load_family(family, root, where), settings, where)
    return Study(
        name=name,
        root=root,
        definition=[],
        declared=declared,
        title=file.title or name,
        description=file.description,
        units=file.units,
        tables=file.tables,
        sam=file.sam,
        survey=file.survey,
        family=family,
        settings=settings,
        solver=file.solver,
        scenarios=resolve(file.scenarios, where),
        report=file.report,
        uncertainty=file.uncertainty,
        fit=file.fit,
    )


def _keep_numbered_accounts(declared: dict[str, Any]) -> None:
    """The reader prefers names to row numbers, but a study that uses the numbers means them."""
    roles = declared["model"].get("accounts")
    if isinstance(roles, dict) and declared.get("sam", {}).get("file"):
        named = [name for given in roles.values() for name in cast(list[object], as_list(given))]
        if named and all(str(name).isdecimal() for name in named):
            declared["sam"].setdefault("labels", "numbers")


def _may_hold_a_code(value: object) -> bool:
    if isinstance(value, dict | list):
        return any(map(_may_hold_a_code, value.values() if isinstance(value, dict) else value))
    return isinstance(value, int | float) and str(value) != repr(value)


def _with_code(file: str, root: Path) -> str | dict[str, str]:
    """An extension with its text, so that the study can be run from any folder."""
    try:
        return {"file": file, "code": (root / file).read_text(encoding="utf-8-sig")}
    except FileNotFoundError:
        return file  # a rule will make it
    except UnicodeError:
        raise InputError(f"{file}: Python files must be in UTF-8. Save it so.") from None


def _check_tables_named(file: StudyFile, where: str) -> None:
    published = file.report.published
    for name in set(file.tables).intersection(file.survey.table_names() if file.survey else ()):
        raise InputError(f'{where}, at tables: the survey makes a table "{name}". Rename yours.')
    if file.fit:
        file.fit.check([name for name in file.tables if name != published], file.scenarios, where)
    for_sam = [*file.sam.assembly_tables(), *file.sam.step_tables()] if file.sam else []
    for section, names in (
        ("report.published", [published] if published else []),
        ("sam", for_sam),
        *((f"scenarios.{name}", scenario.tables) for name, scenario in file.scenarios.items()),
        ("uncertainty.hold", file.uncertainty.hold),
    ):
        for name in names:
            if name not in file.tables:
                raise InputError(
                    f'{where}, at {section}: there is no table "{name}" under `tables:`. '
                    + suggest(name, file.tables)
                )
    if published in (*for_sam, *(name for s in file.scenarios.values() for name in s.tables)):
        raise InputError(
            f'{where}: the table "{published}" holds published results, which are for comparison '
            "only. Put the figures that the SAM or a scenario needs in another table."
        )


def _read_with_ancestors(
    name: str, root: Path, definition: list[str], heirs: tuple[str, ...]
) -> tuple[dict[str, Any], list[str]]:
    """A study's keys laid over those that it inherits, and its name followed by its ancestors'."""
    asker = f"{Layout(heirs[-1]).file}, at extends" if heirs else STUDIES
    check_names([name], "study", asker)
    if name in heirs:
        circle = " -> ".join((*heirs, name))
        raise InputError(f"{asker}: studies extend each other in a circle ({circle}).")
    known = study_names(root)
    if name not in known:
        raise InputError(f"{asker}: there is no study file {name}.yaml. {suggest(name, known)}")
    check_names([other for other in known if other.casefold() == name.casefold()], "study", STUDIES)
    own = _read_sections(Layout(name).file, root, definition)
    if not isinstance(own.get("extends"), str):
        return _without_empty(own), [name]

    parent, line = _read_with_ancestors(own["extends"], root, definition, (*heirs, name))
    validate(StudyFile, parent, Layout(line[0]).file)
    if "fit" in parent and "fit" not in own:
        raise InputError(
            f"{Layout(name).file}, at extends: a fit is not inherited, so this study would run on "
            f'the unfitted inputs of "{line[0]}". Give it its own `fit:`, or `fit: null` for none.'
        )
    inherited = {key: parent[key] for key in INHERITED if key in parent}
    report = parent.get("report", {})
    if wording := {key: report[key] for key in INHERITED_WORDING if key in report}:
        inherited["report"] = wording
    # Inherited as an ordinary table, a paper's results would reach calibration.
    published = report.get("published")
    if not (isinstance(own.get("report"), dict) and own["report"].get("published") == published):
        inherited.get("tables", {}).pop(published, None)
    model, family = own.get("model"), parent["model"]["family"]
    if isinstance(model, dict) and model.get("family", family) != family:
        del inherited["model"]
        wording.pop("indicators", None)  # another family's may share their names and no more
    return _without_empty(_merged(inherited, own)), [name, *line]


def _read_sections(path: str, root: Path, definition: list[str]) -> dict[str, Any]:
    content = _read(path, root, definition)
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected `key: value` lines, such as `model:` and `scenarios:`.")
    if isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise InputError(
            f"{path}: written in format {content['format']}, and this version of equisam reads "
            f"format {FORMAT}. Upgrade equisam."
        )
    for key in SECTIONS:
        named = content.get(key)
        if isinstance(named, str) and named.lower().endswith((".yaml", ".yml")):
            section = find_file(named, [STUDIES], root, f"{path}, at {key}")
            content[key] = _read(section, root, definition)
    if isinstance(content.get("model"), str):
        content["model"] = {"family": content["model"]}
    return content


def _read(path: str, root: Path, definition: list[str]) -> Any:
    definition.append(path)
    try:
        content = read_yaml(root / path)
    except InputError as error:  # name the file as the project does, wherever the project is
        raise InputError(str(error).replace(str(root / path), path, 1)) from None
    # Jobs get their settings as JSON, and a run in this process must see the same ones.
    return _plain(content)


def _plain(value: Any) -> Any:
    """As JSON would give it back: keys and dates as text, and no part shared with another."""
    if isinstance(value, dict):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _merged(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, anything else is replaced, and null removes a key."""
    merged = dict(under)
    for key, value in over.items():
        if value is None and key in under:
            del merged[key]
        elif isinstance(value, dict) and isinstance(under.get(key), dict):
            merged[key] = _merged(under[key], value)
        else:
            merged[key] = value
    return merged


def _without_empty(declared: dict[str, Any]) -> dict[str, Any]:
    """A section with nothing under it, as when all its lines are commented out, is absent."""
    known = StudyFile.model_fields
    return {key: value for key, value in declared.items() if value is not None or key not in known}
