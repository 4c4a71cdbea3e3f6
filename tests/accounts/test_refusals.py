"""What is not understood is refused, with the identity or the place."""

import pytest

from equisam.errors import InputError
from equisam.sam.supply_use.build import build_sam


def refusal(prior_of, *files, **options):
    with pytest.raises(InputError) as caught:
        prior_of(*files, **options)
    return str(caught.value)


@pytest.fixture
def office(tmp_path, new_office):
    return new_office(tmp_path, subtotals=False, times=100)


def test_a_mistyped_figure_is_traced_to_its_cell(office, prior_of):
    office.use["C"]["MAKE"] = 89
    message = refusal(prior_of, office.tables())
    assert 'supply = use fails for "C Manufactures": 60,700 against 59,800' in message
    assert 'sheet "Use", cell D6' in message


def test_a_small_slip_is_caught_by_the_publishers_total(office, prior_of):
    office.use["S"]["P3_S14"] += 2
    assert "use = the publisher's total fails" in refusal(prior_of, office.tables())


@pytest.mark.parametrize(
    ("table", "row", "column", "said"),
    [
        ("use", "D1", "SELL", 'output = inputs + value added fails for "Commerce"'),
        (
            "supply",
            "total",
            "P7",
            "sum of the products = the publisher's total fails for \"imports",
        ),
        ("use", "P1", "FARM", "output = the publisher's total fails"),
        ("use", "B1G", "FARM", "incomes = the publisher's value added fails"),
    ],
)
def test_each_identity_can_fail(office, prior_of, table, row, column, said):
    getattr(office, table)[row][column] += 12
    assert said in refusal(prior_of, office.tables())


def test_gaps_in_the_publishers_own_balance_are_told(office, prior_of):
    office.use["B2G"]["SERV"] += 2
    office.use["B1G"]["SERV"] += 2
    assert "fails by more than rounding in 1 of 4 cases" in prior_of(office.tables()).notes[1]


def test_a_column_that_is_not_understood_is_not_passed_over(office, prior_of):
    use = office.grid("use")
    use[2][use[2].index("Changes in inventories")] = "Lagerveränderung"
    file = office.workbook({"Supply": office.grid("supply"), "Use": use})
    assert "supply = use fails" in refusal(prior_of, file)


def test_text_in_place_of_a_figure(office, prior_of):
    office.use["A2"]["P6"] = "see note"
    assert 'cell L5: "see note" is not a number' in refusal(prior_of, office.tables())


def test_half_a_set_is_refused(office, prior_of):
    for name in ("supply", "use"):
        message = refusal(prior_of, office.workbook({name: office.grid(name)}))
        assert f"looks like a {name} table" in message


def test_product_balances_have_no_matrix(office, prior_of):
    use = office.grid("use", list(office.supply), ["P2", "P3_S14", "P3_S13", "P6"])
    assert "product balances" in refusal(prior_of, office.workbook({"Balances": use}))


def test_a_file_that_holds_nothing_of_use(office, prior_of):
    stray = office.text([["town", "people"], ["Port", 900], ["Hill", 40]], "towns.csv")
    assert "towns.csv: has no part of the tables" in refusal(prior_of, office.tables(), stray)
    (broken := office.folder / "cut.json").write_text('{"id": ["a"], "value": {')
    assert "cut.json: is not a whole JSON-stat" in refusal(prior_of, broken)


def test_a_concordance_must_place_every_product_once(office, prior_of):
    rows = [["source", "target"], *([code, "goods"] for code in ("A1", "A2", "C", "G"))]
    assert 'no line for "S Other services"' in refusal(
        prior_of, office.tables(), office.text(rows, "c.csv")
    )
    rows += [["S", "services"], ["C", "services"]]
    assert 'line 7: "C" goes to both' in refusal(
        prior_of, office.tables(), office.text(rows, "c.csv")
    )


def test_sector_accounts_must_add_up_and_be_of_this_economy(tmp_path, new_office, prior_of):
    office = new_office(tmp_path)
    sectors = office.sector_grid()
    doubled = [[2 * cell if isinstance(cell, int) else cell for cell in row] for row in sectors]
    assert "times those of the tables" in refusal(prior_of, office.tables(Sectors=doubled))
    without = [row for row in sectors if "D62" not in row]
    assert "saving for government fails" in refusal(prior_of, office.tables(Sectors=without))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"exports": ["L4:L7"]}, r"`exports` \(L4:L7\) covers 4 products"),
        ({"exports": ["ZZ4:ZZ8"]}, "the range ZZ4:ZZ8 is empty"),
        ({"sheet": "Uses"}, "Uses"),
        ({"households": []}, "no consumption of households"),
    ],
)
def test_ranges_that_a_user_got_wrong(office, spec_of, keys, said):
    spec = spec_of(office.tables())
    tables = [spec.tables[0], spec.tables[1].model_copy(update=keys)]
    with pytest.raises(InputError, match=said):
        build_sam(spec.model_copy(update={"tables": tables}))


def test_a_user_can_name_what_was_not_understood(office, spec_of):
    spec = spec_of(office.tables())
    use = office.grid("use")
    use[2][7:] = "abcdef"
    office.workbook({"Supply": office.grid("supply"), "Use": use})
    assert build_sam(spec).frame.at["c-C", "savings"] == 11200
