"""From a survey's files to its households."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from equisam.errors import InputError
from equisam.io.tables.records import read_records
from equisam.sam.matrix import located
from equisam.sam.survey.files.concordance import Codes, read_codes
from equisam.sam.survey.files.join import join_file
from equisam.sam.survey.files.labour import with_labour
from equisam.sam.survey.files.linking import Link, link, require_one_household
from equisam.sam.survey.files.spec import LinkedFile
from equisam.sam.survey.households import UNIT_VALUE, prepare_households
from equisam.sam.survey.spec import SurveySpec
from equisam.sam.survey.stored import coded, is_single, value_labels


def read_survey(spec: SurveySpec) -> pd.DataFrame:
    """The households of all the survey's files, as `prepare_households` gives them."""
    table = join_files(spec)
    households = prepare_households(table, spec)
    return _add_labour(households, table, spec) if spec.labour else households


def join_files(spec: SurveySpec) -> pd.DataFrame:
    """The households' own file with the columns that the others add. Nothing is left out yet.

    `attrs` lists the `items` and `incomes` that the files give, and the columns that are
    `per_household` whatever `amounts` says.
    """
    if not spec.file:
        raise InputError("name the file of households under `file`.")
    options, notes = spec.read_options(), list[str]()
    read = [
        (file, *_read_linked(file, spec, options["numeric"], notes)) for file in spec.files.values()
    ]
    supplied = {name for file, rows, codes in read for name in _supplies(file, rows, codes)}
    for key in ("numeric", "required"):
        options[key] = [name for name in options[key] if name not in supplied]
    table = read_records(Path(spec.file), **options)
    if table.empty or not read:
        return table

    facts = table.attrs | {"items": [], "incomes": []}
    summed: dict[str, np.ndarray] = {}
    priced: dict[str, np.ndarray] = {}
    for file, rows, codes in read:
        with _noting(rows, notes) as own:
            added = join_file(table, rows, file, codes, spec, own)
            for name in [*added.taken, *added.summed]:
                if name in table or (name in summed and name in added.taken):
                    raise InputError(f'another file gives the column "{name}" too. Keep one.')
        table = table.assign(**added.taken)
        for name in file.take:
            facts["labels"] = facts.get("labels", {}) | {name: value_labels(rows, name)}
        for name in filter(None, [*file.take, *file.sum, file.amount]):
            if is_single(rows, name):
                names = added.names if name == file.amount else [name]
                facts["single"] = [*facts.get("single", []), *names]
        for totals, parts in ((summed, added.summed), (priced, added.unit_values)):
            totals |= {name: totals.get(name, 0) + values for name, values in parts.items()}
        if file.gives:
            facts[file.gives] += added.names
    unit_values = {
        UNIT_VALUE + name: np.exp(logs / np.where(amounts > 0, amounts, np.nan))
        for name, (logs, amounts) in priced.items()
    }
    table = pd.concat([table, pd.DataFrame(summed | unit_values, table.index)], axis=1)
    table.attrs = facts | {"notes": [*facts["notes"], *notes], "per_household": list(summed)}
    return table


def _read_linked(
    file: LinkedFile, spec: SurveySpec, figures: Collection[str], notes: list[str]
) -> tuple[pd.DataFrame, Codes | None]:
    numeric = [*file.sum, *filter(None, [file.amount, file.quantity])]
    numeric += [name for name in file.take if name in figures]
    keys = [*file.key_pairs(spec.id).values(), *filter(None, [file.code, file.recall_by])]
    required = [*keys, *file.take, *numeric]
    rows = read_records(file.file, required=required, numeric=numeric, **file.file_options())
    return rows, read_codes(file.concordance, notes) if file.concordance else None


def _supplies(file: LinkedFile, rows: pd.DataFrame, codes: Codes | None) -> list[str]:
    names = list(codes.lists) if codes else coded(rows, file.code)[1] if file.code else []
    return [*file.take, *file.sum, *filter(None, [file.count]), *names]


def _add_labour(households: pd.DataFrame, table: pd.DataFrame, spec: SurveySpec) -> pd.DataFrame:
    labour, notes = spec.labour, households.attrs["notes"]
    assert labour is not None
    kept = table.index.get_indexer(households["line"])
    workers = table
    if labour.file:
        keys = labour.key_pairs(spec.id)
        codes = [*keys.values(), *filter(None, [labour.type, labour.sector, labour.recall_by])]
        required, numeric = [*codes, labour.earnings], [labour.earnings]
        workers = read_records(
            labour.file, required=required, numeric=numeric, **labour.file_options()
        )
    with _noting(workers, notes, repeat=bool(labour.file)) as own:
        found = Link(np.arange(len(table)), np.arange(len(table)), len(table))
        if labour.file:
            found = link(table, workers, keys, own)
        found = Link(found.households[kept], found.rows, found.count)
        require_one_household(found, table.iloc[kept])
        households = with_labour(households, workers, found, spec, own)
    households.attrs["notes"] = notes
    return households


@contextmanager
def _noting(rows: pd.DataFrame, notes: list[str], repeat: bool = True) -> Iterator[list[str]]:
    """A list for notes on one file, each of which will open with its name, as errors do."""
    where, own = rows.attrs["where"], list(rows.attrs["notes"]) if repeat else []
    with located(where):
        yield own
    notes += [f"{where}: {note}" for note in own]
