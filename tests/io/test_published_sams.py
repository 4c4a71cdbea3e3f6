"""Publishers' files give their known figures with no options."""

import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.io import read_indexed_workbook, read_matrix, read_table


@pytest.mark.parametrize(
    ("name", "accounts", "total", "imbalance", "digits"),
    [
        ("kenya_2019.csv", 108, 65_675, 5, 3),
        ("philippines_2018.csv", 105, 148_751, 5, 3),
        ("kenya_85_noisy.csv", 85, 65_736.572, 142.95, 2),
        ("south_africa_2015.xlsx", 195, 33_874_866.908, 0, 3),
        ("south_africa_2019_long.csv", 209, 46_483_657.038, 99_987.4, 1),
        ("pep_1_1.xls", 33, 309_196, 0, 3),
        ("zimbabwe_1991.inc", 33, 209_297.289, 0.001, 3),
        ("japan_2005.csv", 12, 2_301_617.178, 0, 3),
        ("textbook_two_goods.csv", 10, 463, 0, 3),
        ("mozambique_macro.csv", 9, 73_992.012, 792.995, 3),
        ("burkina_faso_2018.xlsx", 334, 41_665_421.1, 0.6, 1),
        ("rwanda_model.xlsx", 250, 51_905.628, 0, 3),
        ("mexico.xlsx", 199, 188_612_474, 0, 3),
        ("turkey.xlsx", 133, 137_799.489, 0, 3),
        ("kazakhstan_gtap.dat", 73, 642_494.012, 6.24, 2),
        ("italy_2021.xlsx", 22, 9_134_859.814, 0, 3),
        ("rwanda_exercise.xlsx", 22, 128_339.643, 0, 3),
        ("prototype.csv", 20, 487.697, 0.025, 3),
        ("kazakhstan_macro_2017.xlsx", 16, 349_990_050.947, 0, 2),
        ("closed_steel_economy.xlsx", 12, 229.2, 0, 3),
    ],
)
def test_known_figures(shared_data, name, accounts, total, imbalance, digits):
    frame = read_matrix(shared_data / "sams" / name).frame
    assert frame.shape == (accounts, accounts)
    assert frame.to_numpy().sum() == pytest.approx(total, abs=5e-4)
    assert round((frame.sum(axis=0) - frame.sum(axis=1)).abs().max(), digits) == imbalance


def test_descriptions_totals_and_rounding_are_kept(shared_data):
    read = read_matrix(shared_data / "sams" / "philippines_2018.csv")
    assert read.descriptions["amaiz"] == "Activities - Maize"
    assert read.totals.loc["afood"].tolist() == [4934, 4934]
    assert read.decimals == 0
    assert (read.frame < 0).sum().sum() == 13


@pytest.mark.parametrize("cells", [None, "B8:GN202", "A7:GN202"])
def test_a_range_may_include_the_labels_or_not(shared_data, cells):
    path = shared_data / "sams" / "south_africa_2015.xlsx"
    read = read_matrix(path, sheet="micro sam 2015", range=cells)
    assert read.where.endswith('sheet "Micro SAM 2015", B8:GN202')
    assert (read.frame < 0).sum().sum() == 72


def test_gdx_holds_the_workbook_less_its_empty_account(shared_data):
    pytest.importorskip("polars_gdx")
    book = read_matrix(shared_data / "sams" / "pep_1_1.xls").frame
    gdx = read_matrix(shared_data / "sams" / "pep_1_1.gdx").frame
    # GDX stores no zeros, so nothing in it names an account that has no flows.
    assert set(book.index) - set(gdx.index) == {"AG.LAND"}
    pd.testing.assert_frame_equal(gdx.reindex_like(book).fillna(0.0), book)


def test_gdx_faults_are_named(shared_data, save):
    pytest.importorskip("polars_gdx")
    path = shared_data / "sams" / "pep_1_1.gdx"
    with pytest.raises(InputError, match='Did you mean "SAM"'):
        read_matrix(path, symbol="SAN")
    with pytest.raises(InputError, match="could not be read as GDX"):
        read_matrix(save(path.read_bytes()[:900], "short.gdx"))


def test_an_input_output_table_is_refused(shared_data):
    with pytest.raises(InputError, match=r"is not a SAM.*Rows with no column.*input-output"):
        read_matrix(shared_data / "sams" / "not_a_sam.xls")


def test_an_xls_error_cell_is_not_zero(shared_data, save):
    content = bytearray((shared_data / "sams" / "pep_1_1.xls").read_bytes())
    # Turn the first RK record (a number) among the accounts into a BOOLERR one of equal length.
    places = range(len(content) - 14)
    at = next(i for i in places if content[i : i + 4] == b"\x7e\x02\x0a\x00" and content[i + 4] > 4)
    content[at : at + 2], content[at + 10 : at + 12] = b"\x05\x02", b"\x07\x01"
    with pytest.raises(InputError, match="#DIV/0!"):
        read_matrix(save(bytes(content), "broken.xls"))


def test_stata_agrees_with_pandas(shared_data):
    path = shared_data / "surveys" / "bangladesh_1998.dta"
    ours = read_table(path, numeric=["exptot"])
    assert ours["exptot"].tolist() == pd.read_stata(path)["exptot"].tolist()


def test_the_ethiopian_workbook(shared_data):
    frames = read_indexed_workbook(shared_data / "ethiopia" / "inputs.xlsm")
    sizes = [len(frames[name]) for name in ("Node", "FoodItem", "Season", "Year", "DemInt")]
    assert sizes == [11, 8, 2, 16, 11 * 8 * 2 * 16]
    roads, costs = (frames[name][["key_1", "key_2"]] for name in ("Road", "CF_Road_data"))
    pd.testing.assert_frame_equal(roads, costs)
