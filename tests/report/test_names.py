import pytest

from equisam.errors import InputError
from equisam.report import check_names


@pytest.fixture
def check(static, make_spec):
    base = static.indicators.query("scenario == 'base'")[["indicator", "item"]]

    def run(section, **options):
        check_names(make_spec(**section), base, ["tariff", "aid"], "test.yaml", **options)

    return run


def table(**keys):
    return {"tables": {"t": {"rows": "income"} | keys}}


def figure(**keys):
    return {"figures": {"f": {"kind": "bars", "indicator": "income"} | keys}}


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (table(rows="incom"), 'tables.t: there is no indicator "incom". Did you mean "income"'),
        (table(rows={"indicator": "income", "item": "rural1"}), 'no item "rural1"'),
        (table(scenarios="tarif"), 'no scenario "tarif"'),
        (table(versus="ad"), 'no scenario "ad"'),
        (table(columns="items", groups={"Rural": ["rural_1", "rural_9"]}), 'no item "rural_9"'),
        (
            table(columns="items", rows={"indicator": "source", "item": "{column}/labour"}),
            r'no item "\*/labour"',
        ),
        (figure(items="city_*"), r'figures.f: there is no item "city_\*"'),
        (figure(kind="sweep", x={"cut": 1}), 'no scenario "cut"'),
        (figure(kind="network"), 'no indicator "node_x"'),
        ({"findings": "gdp"}, r'findings \(entry 1\): there is no indicator "gdp"'),
    ],
)
def test_a_wrong_name_is_found_in_the_base_alone(check, section, message):
    with pytest.raises(InputError, match=f"^test.yaml, at report.*{message}"):
        check(section)


def test_what_only_a_solve_can_give_passes(check):
    section = table(rows=["growth", "cost", {"indicator": "none", "optional": True}], period=2030)
    check(section, default={"indicators": {"growth": {}}}, later=["cost"])
    with pytest.raises(InputError, match='no indicator "cost"'):
        check(section, default={"indicators": {"growth": {}}})
