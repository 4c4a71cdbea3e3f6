"""Find supply and use tables, or an input-output table, among sheets that hold anything."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from equisam.errors import InputError, listing
from equisam.io.accounts.finding.outline import Outline
from equisam.io.accounts.finding.panels import Panel, find_panels, years_in
from equisam.io.accounts.finding.placing import Placed, Table, extend, leaves, locate
from equisam.io.accounts.finding.reading import Reading
from equisam.io.accounts.labels import Label
from equisam.io.accounts.sheets import Sheet
from equisam.io.accounts.spec import TableSource

_MOST_READINGS = 400
_LIKELY = 0.5  # a reading with a larger misfit is no near miss, but another kind of table


def find_tables(sheets: Sequence[Sheet], year: int | None) -> tuple[list[TableSource], int | None]:
    """The ranges that satisfy the identities, or come nearest to it, and the tables' year."""
    where = " and ".join(dict.fromkeys(sheet.file for sheet in sheets))
    sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    named = {sheet: years_in([sheet.name or ""]) for sheet in sheets}
    wanted = [s for s in sheets if not year or len(named[s]) != 1 or year in named[s]]
    panels = [panel for sheet in wanted for panel in find_panels(sheet)]
    panels = [panel for panel in panels if not panel.is_in_volumes] or panels
    dated = {panel: panel.year for panel in panels}
    years = sorted({y for y in dated.values() if y} | {y for ys in named.values() for y in ys})
    if year and years and year not in years:
        raise InputError(
            f"{where}: has no tables for {year}, only for {listing(years, 30)}. Choose one."
        )
    found: dict[int | None, Reading] = {}
    choices: Sequence[int | None] = [year] if year or not years else years[::-1]
    for choice in choices:
        reading = _best([panel for panel in panels if dated[panel] in (choice, None)])
        if reading and (year or len(years) < 2 or dated[reading.use.panel]):
            found[choice] = reading
        if sum(reading.misfit < _LIKELY for reading in found.values()) > 1:
            raise InputError(
                f"{where}: holds tables for several years: {listing(years, 30)}. Choose one with "
                "--year (in a study, `year:`)."
            )
    if not found and not year and (reading := _best([p for p in panels if not dated[p]])):
        found[None] = reading
    choice = min(found, key=lambda y: found[y].misfit, default=None)
    if not found or found[choice].misfit >= 1:
        raise InputError(f"{where}: {_what_lacks(panels)}")
    return found[choice].sources(), choice


def _best(panels: list[Panel]) -> Reading | None:
    best = None
    for reading in islice(
        _readings([Table.of(p, i) for i, p in enumerate(panels)]), _MOST_READINGS
    ):
        if best is None or reading.misfit < best.misfit:
            best = reading
        if not best.misfit:
            break
    return best


def _readings(tables: list[Table]) -> Iterator[Reading]:
    """Those with a matrix of output come first: an input-output table is derived from them."""
    without_make = []
    for use, dropped in _use_matrices(tables):
        table = use.table
        products = [table.down.labels[row] for row in use.rows]
        industries = [table.across.labels[column] for column in use.columns]
        near = sorted(tables, key=lambda other: abs(other.order - table.order - 0.25))
        others = [_place(other, products, industries) for other in near if other is not table]
        parts = [placed for placed in others if not (placed.rows and placed.columns)]
        turned = [_place(o.turned, products, industries) for o in near if o is not table]
        beside = Placed(table, use.rows, locate(table.across, industries, use.columns))
        for make in [beside, *others, *turned]:
            if make.rows and make.columns:
                yield _with_make(use, make, parts, [*products], [*industries], dropped)
        without_make.append((use, None, parts, products, industries))
    yield from (Reading(*arguments) for arguments in without_make)


def _place(table: Table, products: list[Label], industries: list[Label]) -> Placed:
    return Placed(table, locate(table.down, products), locate(table.across, industries))


def _with_make(
    use: Placed,
    make: Placed,
    parts: list[Placed],
    products: list[Label],
    industries: list[Label],
    dropped: tuple[list[Label], list[Label]],
) -> Reading:
    table, counts = make.table, (len(products), len(industries))
    rows = extend(table.down, make.rows, list(make.columns), products, dropped[0])
    columns = extend(table.across, make.columns, list(rows), industries, dropped[1])
    if counts != (len(products), len(industries)):
        parts = [_place(part.table, products, industries) for part in parts]
    return Reading(use, Placed(table, rows, columns), parts, products, industries)


def _use_matrices(tables: list[Table]) -> Iterator[tuple[Placed, tuple[list[Label], list[Label]]]]:
    """Each matrix that could be intermediate use, with the labels of the subtotals left out."""

    def signs_of_use(table: Table) -> int:
        below, beside = set(table.down.kinds.values()), set(table.across.kinds.values())
        return bool(below & {"compensation", "value_added"}) + ({"households", "exports"} <= beside)

    def dropped(outline: Outline, span: list[int], kept: list[int]) -> list[Label]:
        return [outline.labels[line] for line in span if line not in kept]

    for table in sorted(tables, key=lambda table: -signs_of_use(table)):
        down, across, seen = table.down, table.across, []
        for rows, columns in product(down.spans, across.spans):
            kept = leaves(down, across, rows, columns), leaves(across, down, columns, rows)
            for own in (kept, (rows, columns)):
                if own not in seen and min(map(len, own)) > 1:
                    seen.append(own)
                    first, second = ({line: at for at, line in enumerate(side)} for side in own)
                    left_out = dropped(down, rows, own[0]), dropped(across, columns, own[1])
                    yield Placed(table, first, second), left_out


def _what_lacks(panels: list[Panel]) -> str:
    tables = [Table.of(panel, 0) for panel in panels]
    for table in tables:
        is_balances = {"intermediate", "households"} <= set(table.across.kinds.values())
        if is_balances and not any(not table.across.kinds[span[0]] for span in table.across.spans):
            name = table.panel.sheet.name
            return (
                (f'sheet "{name}" ' if name else "")
                + "has product balances, with intermediate use as one column, and there is no "
                "matrix of what each industry uses. A SAM needs that matrix: ask the publisher for "
                "the whole use table."
            )
    kinds = {kind for table in tables for kind in table.across.kinds.values()}
    has_use, has_supply = "exports" in kinds, "imports" in kinds
    if has_use != has_supply:
        found, lacking = ("use", "supply") if has_use else ("supply", "use")
        return (
            f"looks like a {found} table, and no {lacking} table was found to go with it. Give "
            "every file of the set, each with --national-accounts."
        )
    return (
        "no supply and use tables or input-output table were found. They need a matrix of "
        "intermediate use with products down and industries across, households and other final "
        "uses beside it, value added below it, and output from a supply table or in a row of its "
        "own. Give every file of the set or, in a study, the ranges."
    )
