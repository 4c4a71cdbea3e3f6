"""The SAM of the invented economy, against its figures worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equisam import io, sam
from equisam.sam.supply_use.build import build_sam
from equisam.sam.supply_use.sector_flows import who_pays_whom
from equisam.sam.supply_use.spec import Reliability

SAVINGS = {"enterprises": 51, "government": 13, "households": 34, "world": 38}


def assert_balanced(prior, gdp=654):
    frame = prior.frame
    assert (frame.sum(axis=1) - frame.sum(axis=0)).abs().max() < 1e-9
    assert sam.gdp(frame, prior.roles).tolist() == pytest.approx([gdp] * 3)


def sources(prior, row, column):
    return prior.lineage.query("row == @row and column == @column")


def test_the_tables_become_cells_as_the_sna_has_them(office, prior_of, block_sum):
    prior = prior_of(office.tables())
    frame = prior.frame
    assert_balanced(prior)
    assert frame.at["a-manufacturing", "c-S"] == 8
    assert frame.loc["margins", ["c-A1", "c-A2", "c-C"]].tolist() == [22, 11, 77]
    assert frame.at["c-G", "margins"] == 110
    assert frame.at["world", "c-G"] == 14 - 9
    assert (frame.at["import-tax", "c-A1"], frame.at["product-tax", "c-A1"]) == (3, -4)
    assert frame.loc[["labor", "capital", "mixed-income"], "a-farming"].tolist() == [28, 23, 71]
    assert (frame.at["c-A1", "stocks"], frame.at["stocks", "savings"]) == (-3, 6)
    assert frame.at["world", "households"] == 7
    assert block_sum(prior, "commodity", "household") == pytest.approx(469 - 25)
    assert block_sum(prior, "commodity", "rest_of_world") == pytest.approx(156 + 25)
    assert frame.at["c-C", "world"] == pytest.approx(81 + 25 * 187 / 469)


def test_with_no_sector_accounts_the_flows_are_assumed_and_said_to_be(office, prior_of):
    prior = prior_of(office.tables())
    saved = prior.frame.loc["savings", ["households", "government", "world"]]
    assert saved.tolist() == pytest.approx([578 - 451, 76 - 124, 238 - 181])
    for cell in (("savings", "government"), ("households", "capital")):
        assert sources(prior, *cell)["status"].tolist() == ["assumed"]
        assert prior.reliability.at[cell] == pytest.approx(0.25)
    assert prior.reliability.at["c-C", "a-farming"] == pytest.approx(0.01)
    assert "between institutions are assumed" in prior.warnings[0]


def test_every_cell_is_the_sum_of_figures_that_are_where_it_says(office, prior_of):
    import openpyxl

    file = office.tables(Sectors=office.sector_grid())
    prior = prior_of(file)
    shares = prior.lineage.groupby(["row", "column"])["elasticity"].sum()
    assert len(shares) == np.count_nonzero(prior.frame)
    assert shares.to_numpy() == pytest.approx(1)
    book = openpyxl.load_workbook(file)
    cited = prior.lineage[prior.lineage["status"] != "derived"]
    places = cited["table"].str.extract(r'accounts.xlsx, sheet "(\w+)", cell (\w+)$')
    assert [book[sheet][cell].value for sheet, cell in places.to_numpy()] == cited["value"].tolist()


def stacked_sectors(office):
    figures = list(office.sector_figures())
    rows = [[None, None, "S.11", "S.12", "S.13", "S.14", "S.1", "S.2"]]
    for side, title in (("RECV", "Ressources"), ("PAID", "Emplois")):
        rows += [
            [title],
            *(
                [c[0] + "." + c[1:], None, *own.values()]
                for c, _, s, own in figures
                if s == side and any(own.values())
            ),
        ]
    return [office.workbook({"TEE": rows}, "sectors.xlsx")]


def a_sheet_for_each_sector(office):
    names = {"S11": "Non-financial corporations", "S12": "Financial corporations"}
    names |= {"S13": "General government", "S14": "Households", "S2": "Rest of the world"}
    sheets = {}
    for number, (sector, name) in enumerate(names.items()):
        rows = sheets[f"Table {number}"] = [[name], ["Thousand shells", 2021, 2022]]
        for side, title in (("PAID", "Uses"), ("RECV", "Resources")):
            own = [(words, f[sector]) for _, words, s, f in office.sector_figures() if s == side]
            rows += [[title], *([words, 900 * x, 1000 * x] for words, x in own if x)]
    return [office.workbook(sheets, "sectors.xlsx")]


def coded_sectors(office, form, without=()):
    figures = {
        (side, code, sector): value
        for code, _, side, own in office.sector_figures(without)
        for sector, value in own.items()
        if any(own.values())
    }
    return [getattr(office, form)("sectors", ["direct", "na_item", "sector"], figures)]


SECTOR_FILES = {
    "integrated": lambda o: [o.workbook({"IEA": o.sector_grid()}, "sectors.xlsx", (3, 2))],
    "stacked": stacked_sectors,
    "by sector, in thousands": a_sheet_for_each_sector,
    "JSON-stat": lambda o: coded_sectors(o, "json_stat"),
    "SDMX-CSV": lambda o: coded_sectors(o, "sdmx"),
    "no banks": lambda o: coded_sectors(o, "json_stat", ["S12"]),
    "no government": lambda o: coded_sectors(o, "json_stat", ["S13"]),
}


@pytest.mark.parametrize("form", SECTOR_FILES)
def test_sector_accounts_give_the_flows_between_institutions(office, prior_of, form):
    prior = prior_of(*SECTOR_FILES[form](office), office.tables())
    frame = prior.frame
    assert_balanced(prior)
    assert frame.loc["savings", list(SAVINGS)].to_dict() == pytest.approx(SAVINGS)
    assert frame.loc["direct-tax", ["enterprises", "households"]].tolist() == pytest.approx(
        [17, 33]
    )
    assert frame.at["households", "mixed-income"] == 126
    assert frame.at["households", "capital"] == pytest.approx(160 - 126)
    assert (frame.at["world", "labor"], frame.at["labor", "world"]) == pytest.approx((2, 6))
    assert (prior.warnings, prior.controls) == ([], [])


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.floats(0, 100), min_size=16, max_size=16))
def test_transfers_keep_what_each_sector_pays_and_receives(cells):
    true = np.reshape(cells, (4, 4))
    true[3, 3] = 0
    flows = who_pays_whom(true.sum(axis=0), true.sum(axis=1))
    assert flows.sum(axis=0) == pytest.approx(true.sum(axis=0), abs=1e-9)
    assert flows.sum(axis=1) == pytest.approx(true.sum(axis=1), abs=1e-9)
    assert flows[3, 3] == 0 and flows.min() >= 0


def test_the_less_reliable_source_gives_way(tmp_path, new_office, spec_of):
    office = new_office(tmp_path)
    revised = [[1.04 * c if isinstance(c, int) else c for c in row] for row in office.sector_grid()]
    spec = spec_of(office.tables(Sectors=revised))

    def consumption(**errors):
        prior = build_sam(spec.model_copy(update={"reliability": Reliability(**errors)}))
        assert "consumption of government 128.96 against 124 (+4.0%)" in " ".join(prior.notes)
        options = {"reliability": prior.reliability, "controls": prior.controls}
        frame = sam.balance(prior.frame, engine="newton", **options).sam
        return frame.loc[frame.index.str.startswith("c-"), "government"].sum()

    assert consumption(tables=0.001) == pytest.approx(124, rel=1e-3)
    assert consumption(tables=0.2, institutions=0.001) == pytest.approx(128.96, rel=2e-3)


def test_a_macro_sam_gives_its_cells_and_the_total_of_duties(office, prior_of):
    full = prior_of(office.tables(Sectors=office.sector_grid()))
    groups = {"activities": ["a-*"], "commodities": ["c-*", "margins"]}
    macro = sam.aggregate(full.frame, groups | {"capital": ["capital", "mixed-income"]})
    macro.loc["commodities", "commodities"] = 0
    io.write_matrix(macro / 1000, office.folder / "macro.csv")
    for row in office.supply.values():
        row["D214"] += row.pop("D212")
    prior = prior_of(office.tables(), office.folder / "macro.csv")
    assert_balanced(prior)
    among = ["enterprises", "government", "households", "world", "savings", "direct-tax", "capital"]
    pd.testing.assert_frame_equal(prior.frame.loc[among, among], macro.loc[among, among])
    assert prior.frame.loc["import-tax"].sum() == pytest.approx(18)
    assert prior.frame.at["import-tax", "c-S"] == 0
    assert "macro.csv, cell " in sources(prior, "savings", "government")["table"].item()


def test_concordances_aggregate_by_code_or_name(office, prior_of):
    rows = [["source", "target", "label"], ["A1", "farm", "Farm"], ["Livestock", "farm", "Farm"]]
    products = office.text([*rows, *([code, "rest", ""] for code in "CGS")], "products.csv")
    rows = [["Industry", "Sector"], ["Farming", "farm"]]
    rows += [[name, "rest"] for name in ("Manufacturing", "Commerce", "Services")]
    prior = prior_of(office.tables(), office.text(rows, "industries.csv"), products)
    assert_balanced(prior)
    assert prior.frame.loc[["a-farm", "a-rest"], ["c-farm", "c-rest"]].to_numpy().tolist() == [
        [175, 5],
        [5, 878],
    ]
    assert prior.descriptions["c-farm"] == "Farm"
    assert sorted(sources(prior, "c-farm", "a-farm")["value"]) == [4, 14]


HEAD = [None, "Farms", "Other", "Households", "Government", "Investment", "Exports"]
INCOMES = [["Compensation of employees", 30, 90], ["Operating surplus", 38, 67]]
OUTPUT = ["Output", 100, 300]
INPUT_OUTPUT = {
    "imports in a column, negative": [
        [*HEAD, "Imports"],
        ["Farms", 10, 40, 45, 0, 0, 25, -20],
        ["Other", 20, 97, 120, 50, 60, 23, -70],
        ["Taxes less subsidies on products", 2, 6, 11, 0, 3, 0],
        *INCOMES,
        OUTPUT,
    ],
    "imports in a row, by product": [
        HEAD,
        ["Farms", 10, 40, 45, 0, 0, 25],
        ["Other", 20, 97, 120, 50, 60, 23],
        ["Taxes less subsidies on products", 2, 6, 11, 0, 3, 0],
        *INCOMES,
        OUTPUT,
        ["Imports", 20, 70],
        ["Total supply", 120, 370],
    ],
    "imports in a row, by user": [
        HEAD,
        ["Farms", 8, 31, 36, 0, 0, 25],
        ["Other", 15, 72, 100, 50, 40, 23],
        ["Imports", 7, 34, 29, 0, 20, 0],
        ["Net taxes", 2, 6, 11, 0, 3, 0],
        *INCOMES,
        ["Total", 100, 300],
    ],
}


@pytest.mark.parametrize("form", INPUT_OUTPUT)
def test_input_output_tables(office, prior_of, block_sum, form):
    prior = prior_of(office.text(INPUT_OUTPUT[form], "table.csv"))
    assert_balanced(prior, gdp=225 + 22)
    assert prior.frame.at["a-farms", "c-farms"] == 100
    assert block_sum(prior, "rest_of_world", "commodity") == 90
    assert block_sum(prior, "commodity", "household") == pytest.approx(165 + 11)
    assert ("c-imports" in prior.frame) == form.endswith("by user")


def test_without_a_matrix_of_output_secondary_output_is_least(office, prior_of):
    rows = [
        [*HEAD, "Imports", "Domestic output"],
        ["Farms", 10, 40, 45, 0, 0, 17, 20, 92],
        ["Other", 22, 103, 120, 50, 60, 23, 70, 308],
        *INCOMES,
        OUTPUT,
    ]
    prior = prior_of(office.text(rows, "table.csv"))
    made = prior.frame.loc[["a-farms", "a-other"], ["c-farms", "c-other"]]
    assert made.to_numpy().tolist() == [[92, 8], [0, 300]]
    assert set(sources(prior, "a-farms", "c-other")["status"]) == {"assumed"}
