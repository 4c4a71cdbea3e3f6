"""However the tables are laid out, the same figures are read."""

from itertools import cycle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equisam.errors import InputError
from equisam.io.accounts.files import Files
from equisam.io.accounts.identities import gdp
from equisam.io.accounts.spec import TableSource
from equisam.io.accounts.subtotals import find_sums

TOTALS = {
    "output": 1063,
    "intermediate": 474,
    "imports": 240,
    "cif_fob": -9,
    "import_duties": 18,
    "product_taxes": 47,
    "households": 469,
    "government": 124,
    "investment": 130,
    "stocks": 6,
    "exports": 156,
    "residents_abroad": 7,
    "visitors": 25,
    "compensation": 296,
    "production_taxes": 11,
    "surplus": 156,
    "mixed_income": 126,
}


def read(*paths, year=None):
    return Files(year).tables([TableSource(file=str(path)) for path in paths], 0.01)


def assert_whole(tables, times=1):
    assert {block: tables.total(block) / times for block in TOTALS} == pytest.approx(TOTALS)
    assert list(gdp(tables).values()) == pytest.approx([654 * times] * 3)
    assert sorted(tables.product_output / times) == pytest.approx([60, 120, 146, 315, 422])
    assert sorted(tables.industry_output / times) == pytest.approx([154, 180, 313, 416])
    assert tables.notes == []


def beside(left, right, gap):
    width = max(map(len, left)) + gap
    left = left + [[]] * (len(right) - len(left))
    return [[*a, *[None] * (width - len(a)), *b] for a, b in zip(left, right, strict=True)]


def turned(grid):
    titles, body = grid[:2], grid[2:]
    return titles + [list(column) for column in zip(*body, strict=True)]


def spread(office):
    products = list(office.supply)
    supply, use, below = list(office.supply["A1"]), list(office.use["A1"]), list(office.use)[-8:]
    return {
        "notes": [["Sources and methods"], ["Population", 9000]],
        "valuation": office.grid("supply", products, supply[6:]),
        "production": office.grid("supply", products, supply[:5]),
        "imports": office.grid("supply", products, ["P7"]),
        "inputs": office.grid("use", products, use[:5]),
        "demand": office.grid("use", list(office.use)[:-8], use[5:]),
        "incomes": office.grid("use", below, use[:4]),
    }


def under_one_stub(office):
    labels = 1 + office.codes
    supply, use = office.grid("supply"), office.grid("use")
    width = len(supply[2])
    rows = supply + [row[:labels] + [None] * (width - labels) for row in use[len(supply) :]]
    return {"both": rows[:2] + [a + b[labels:] for a, b in zip(rows[2:], use[2:], strict=True)]}


LAYOUTS = {
    "sheets": lambda o: {"1": o.grid("supply"), "2": o.grid("use")},
    "use first": lambda o: {"1": o.grid("use"), "2": o.grid("supply")},
    "stacked": lambda o: {"both": [*o.grid("supply"), [], [], *o.grid("use")]},
    "stacked askew": lambda o: {"1": o.grid("use") + [[None] * 3 + r for r in o.grid("supply")]},
    "side by side": lambda o: {"both": beside(o.grid("supply"), o.grid("use"), 2)},
    "touching": lambda o: {"both": beside(o.grid("supply"), o.grid("use"), 0)},
    "one stub": under_one_stub,
    "spread": spread,
    "make turned": lambda o: {"1": turned(o.grid("supply")), "2": o.grid("use")},
    "both turned": lambda o: {"1": turned(o.grid("supply")), "2": turned(o.grid("use"))},
}


@pytest.mark.parametrize(
    ("layout", "language"), list(zip(LAYOUTS, cycle(["en", "fr", "es", "pt"])))
)
def test_every_layout_and_language(tmp_path, new_office, layout, language):
    office = new_office(tmp_path, language, language in ("en", "es"), language in ("en", "fr"))
    assert_whole(read(office.workbook(LAYOUTS[layout](office), shift=(len(layout), len(language)))))


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.data())
def test_rows_and_columns_in_any_order(tmp_path_factory, new_office, data):
    office = new_office(tmp_path_factory.mktemp("order"), subtotals=False)
    sheets = {}
    for name in ("supply", "use"):
        rows, columns = list(getattr(office, name)), list(getattr(office, name)["A1"])
        rows = [
            *data.draw(st.permutations(rows[:5])),
            rows[5],
            *data.draw(st.permutations(rows[6:])),
        ]
        others = data.draw(st.permutations(columns[4:]))
        cut = data.draw(st.integers(0, len(others)))
        columns = [*others[:cut], *data.draw(st.permutations(columns[:4])), *others[cut:]]
        sheets[name] = office.grid(name, rows, columns)
    assert_whole(read(office.workbook(sheets)))


def test_tables_whose_labels_differ_are_paired_by_position(tmp_path, new_office):
    english, french = (new_office(tmp_path, language, codes=False) for language in ("en", "fr"))
    assert_whole(read(english.workbook({"1": french.grid("supply"), "2": english.grid("use")})))


def test_text_files_with_decimal_commas_and_dashes(tmp_path, new_office):
    office = new_office(tmp_path, "fr", times=10.5)

    def typed(cell):
        is_figure = isinstance(cell, float)
        return (
            (f"{cell:,.1f}".replace(",", " ").replace(".", ",") if cell else "-")
            if is_figure
            else cell
        )

    files = [
        office.text([map(typed, row) for row in office.grid(name)], f"{name}.csv", delimiter=";")
        for name in ("supply", "use")
    ]
    assert_whole(read(*files), times=10.5)


@pytest.mark.parametrize("form", ["json_stat", "sdmx"])
def test_coded_files_with_totals_and_parts_mixed(office, form):
    write = getattr(office, form)
    files = [write(name, ["ind", "prd"], office.coded(name)) for name in ("use", "supply")]
    tables = read(*files, year=2022)
    assert_whole(tables)
    place = tables.places(tables.of("compensation"))[0]
    assert place.endswith("cell D1 / A")
    if form == "sdmx":
        line = int(place.split("line ")[1].split(",")[0])
        assert ",A,D1,IS,2022,28," in files[0].read_text().splitlines()[line - 1]
        assert_whole(read(*files, year=2023), times=2)


def test_a_year_is_asked_for_only_where_there_are_several(tmp_path, new_office):
    offices = [new_office(tmp_path, year=2021 + i, times=1 + i) for i in range(2)]
    sheets = {
        f"{name} {'ab'[o.times - 1]}": o.grid(name) for o in offices for name in ("supply", "use")
    }
    file = offices[0].workbook(sheets)
    with pytest.raises(InputError, match=r'several years: "2021", "2022".*--year'):
        read(file)
    with pytest.raises(InputError, match="no tables for 2019"):
        read(file, year=2019)
    assert_whole(read(file, year=2021))
    assert_whole(read(file, year=2022), times=2)


def test_tables_at_constant_prices_are_passed_over(tmp_path, new_office):
    current, constant = new_office(tmp_path), new_office(tmp_path, times=3)
    sheets = {n: [["At constant prices"], *constant.grid(n)] for n in ("supply", "use")}
    assert_whole(
        read(current.workbook(sheets | {"S": current.grid("supply"), "U": current.grid("use")}))
    )


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.integers(2, 4), min_size=2, max_size=4), st.booleans(), st.integers(0, 99))
def test_nested_sums_of_rounded_figures_are_found(sizes, sum_first, seed):
    groups = [
        np.random.default_rng([seed, i]).uniform(50, 5000, (n, 6)) for i, n in enumerate(sizes)
    ]
    lines, sums = [], []
    for parts in groups:
        sums.append(len(lines) + (0 if sum_first else len(parts)))
        lines += [parts.sum(axis=0), *parts] if sum_first else [*parts, parts.sum(axis=0)]
    lines.append(np.vstack(groups).sum(axis=0))
    assert sorted(find_sums(np.round(lines), 1.0)) == [*sums, len(lines) - 1]


def test_one_row_for_both_kinds_of_travel(tmp_path, new_office):
    office = new_office(tmp_path, "fr")
    supply, use = (
        office.grid("supply"),
        office.grid("use", [r for r in office.use if "OP" not in r]),
    )
    supply.insert(9, [None, "Correction territoriale", *[None] * 5, 7])
    use.insert(9, [None, "Correction territoriale", *[None] * 5, -18, None, None, None, 25])
    assert_whole(read(office.workbook({"TRE": supply + use})))


def test_purchases_abroad_by_industries_are_imports(office):
    office.use["OP_RES"]["SERV"] = 2
    for row in ("B1G", "B2G"):
        office.use[row]["SERV"] -= 2
    tables = read(office.tables())
    assert (tables.total("imports_by_user"), tables.total("residents_abroad")) == (2, 7)
    assert list(gdp(tables).values()) == [652] * 3


def test_a_use_table_that_goes_on_is_read_from_the_ranges_of_its_parts(office):
    columns = list(office.use["A1"])
    pages = {
        "1": office.grid("use", columns=columns[:2]),
        "2": office.grid("use", columns=columns[2:]),
    }
    file = str(office.workbook({"Supply": office.grid("supply"), **pages}))
    part = {"file": file, "products": "A5:B9", "industries": "C3:D3", "intermediate": "C5:D9"}
    part |= {"value_added": "C13:D13"}
    final = {
        "households": "F5:F9",
        "government": "G5:G9",
        "investment": "H5:I9",
        "exports": "J5:J9",
    }
    supply = {"file": file, "products": "A5:B9", "industries": "C3:F3", "output": "C5:F9"}
    sources = [
        TableSource(
            sheet="Supply", imports="H5:I9", margins="J5:J9", product_taxes="K5:L9", **supply
        ),
        TableSource(sheet="1", **part),
        TableSource(sheet="2", **part, **final),
    ]
    assert gdp(Files(None).tables(sources, 0))["income"] == 654
