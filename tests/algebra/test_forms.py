"""A general form says what the model says for every entry, and reads as a person would write it."""

import re
import shutil
import subprocess

import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyomo.mpec import Complementarity, complements

from equisam.mcp.algebra.nodes import Reader
from equisam.models.calibration import Calibration
from equisam.models.declare import declare
from equisam.models.forms import ces_price
from equisam.pipeline import Run, load_study
from equisam.pipeline.steps.equations import describe_model, equation_pages

GOODS = ["rice", "maize", "beans", "oil", "cloth"]


def market(goods=GOODS, taxed=GOODS[:2], uses=None):
    numbers = Calibration(sets={"goods": list(goods), "years": list(range(2020, 2030))})
    uses = uses or [(a, b) for a in goods for b in goods]
    numbers.parameter("input_share", "good good", dict.fromkeys(uses, 0.1), "Of cost")
    numbers.parameter("sales_tax_rate", "good", dict.fromkeys(taxed, 0.1))
    numbers.parameter("substitution_elasticity", "", 0.5)
    numbers.variable("price", "good", dict.fromkeys(goods, 1), "What buyers pay")
    numbers.variable("stock", "year", dict.fromkeys(range(2020, 2030), 1), fixed=True)
    return declare(numbers)


def formulas(page):
    """The displayed formulas, without what only serves their looks."""
    found = re.findall(r"(?s)```math\n(.*?) \\qquad \(\d+\)\n```", page)
    bare = (re.sub(r"\\(?:text|mathit)\{(.*?)\}", r"\1", tex) for tex in found)
    return [" ".join(re.sub(r"\\(left|right|cdot|quad)", "", tex).split()) for tex in bare]


def test_one_formula_serves_taxed_and_untaxed_goods(described):
    m = market()

    @m.Constraint(m.goods)
    def zero_profit(m, g):
        """Price covers cost & tax."""
        shares = [m.input_share[i, g] for i in m.goods]
        cost = ces_price(shares, [m.price[i] for i in m.goods], m.substitution_elasticity)
        return m.price[g] == (1 + (m.sales_tax_rate[g] if g in GOODS[:2] else 0)) * cost

    page = described(m).pages()["md"]
    sigma = r"1 - \sigma^{substitution}"
    assert formulas(page) == [
        r"P_{g} = ( 1 + \tau^{sales}_{g} ) ( \sum_{g'} \theta^{input}_{g',g} "
        rf"P_{{g'}}^{{{sigma}}} )^{{1/ ( {sigma} )}}"
    ]
    assert r"Price covers cost &amp; tax. For $`g \in \text{goods}`$. 5 entries." in page
    assert "| $`P_{g}`$ | `price` | What buyers pay. By good. |" in page


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (
            lambda m, t: m.stock[t - 1] if t > 2020 else m.price["rice"],
            [r"Total_{t} = Stock_{t-1}", r"Total_{2020} = P_{rice}"],
        ),
        (
            lambda m, t: sum(m.stock[s] for s in m.years if t <= s < t + 3),
            [r"Total_{t} = \sum_{y=t}^{t+2} Stock_{y}"],
        ),
        (
            lambda m, t: (
                m.stock[t] * pyo.prod(m.price[g] ** m.sales_tax_rate[g] for g in GOODS[:2])
            ),
            [r"Total_{t} = Stock_{t} \prod_{g} P_{g}^{\tau^{sales}_{g}}"],
        ),
        (
            lambda m, t: m.stock[t] - sum(m.price[g] for g in GOODS[3:]),
            [r"Total_{t} = Stock_{t} - \sum_{g \in \lbrace oil,\, cloth \rbrace} P_{g}"],
        ),
    ],
)
def test_lags_windows_products_and_subsets(described, rule, expected):
    m = market()
    m.unit = pyo.Constraint(m.goods, rule=lambda m, g: m.price[g] == 1)
    m.total = pyo.Expression(m.years, rule=rule)
    found = described(m)
    assert sorted(formulas(found.pages()["md"])[1:]) == sorted(expected)
    assert found.faults() == ({}, set())


def test_a_plain_model_with_numbers_written_in_says_so(described):
    m, costs = pyo.ConcreteModel(), {"a": 2.5, "b": 3.5, "c": 4.5}
    m.x = pyo.Var(list(costs), initialize=1)
    m.choice = Complementarity(
        list(costs), rule=lambda m, i: complements(costs[i] * m.x[i] >= 1, m.x[i] >= 0)
    )
    page = described(m).pages()["md"]
    assert formulas(page) == [r"\kappa_{i} X_{i} \geq 1 \perp X_{i} \geq 0"]
    assert "is a number written into the equation" in page


subsets = st.lists(st.sampled_from(GOODS), min_size=1, unique=True)
links = st.lists(st.tuples(*[st.sampled_from(GOODS)] * 2), min_size=1, unique=True)


@given(subsets, subsets, links)
def test_any_pattern_of_entries_is_written_truly(described, taxed, odd, uses):
    m = market(taxed=taxed, uses=uses)

    @m.Constraint(m.goods)
    def balance(m, g):
        bought = sum(m.input_share[i, j] * m.price[i] for i, j in uses if j == g)
        sold = sum(m.input_share[i, j] * m.price[j] for i, j in uses if i == g)
        tax = m.sales_tax_rate[g] if g in taxed else 0
        return m.price[g] ** (2 if g in odd else 1) == (1 + tax) * (1 + bought) - sold

    assert described(m).faults()[0] == {}


def test_the_reader_of_these_tests_notices_a_wrong_form(described):
    m = market()
    m.unit = pyo.Constraint(m.goods, rule=lambda m, g: m.price[g] == 2)
    found = described(m)
    found.forms["equations"][0]["cases"][0]["tree"][3][1] = 3
    assert list(found.faults()[0]) == ["unit"]


def test_a_large_component_is_not_read_entry_by_entry(described, monkeypatch):
    m = market([f"g{n}" for n in range(60)], ["g1"])
    m.unit = pyo.Constraint(m.goods, rule=lambda m, g: m.price[g] == 1)
    m.cost = pyo.Expression(m.goods, m.goods, rule=lambda m, i, j: m.input_share[i, j] * m.price[i])
    read, entry = [], Reader.entry
    monkeypatch.setattr(Reader, "entry", lambda self, data: read.append(1) or entry(self, data))
    assert len(formulas(described(m).pages()["md"])) == 2
    assert len(read) <= 10


@pytest.mark.parametrize(
    ("study", "vague"),
    [("simple", set()), ("natural_capital", set()), ("food_network", {"store_balance"})],
)
def test_every_entry_of_the_other_families(described, repository, study, vague):
    run = Run(load_study(study, repository))
    assert described(run.family.build(run.calibration)).faults() == ({}, vague)


def test_each_scenario_shows_the_closure_that_it_used(described, repository):
    run = Run(load_study("simple", repository))
    found = described(run.family.build(run.calibration))
    swapped = run.outcomes("base")[0].solution.copy()
    swapped.fixed[found.system.variables["crop_price"].slice] = True
    swapped.fixed[found.system.variables["land_supply"].slice.start] = False
    first = found.system.variables["land_supply"].keys[0][0].replace("_", r"\_")
    outcome = type("Outcome", (), {"solution": swapped})
    page = found.pages(base=run.outcomes("base"), pegged=[outcome])["md"]
    assert f"| `pegged` | `crop_price` (all) | `land_supply` ({first}) |" in page
    assert "| `base` |" not in page and "| `population` | all |" in page


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_any_label_or_docstring_compiles_as_text(described, tmp_path):
    goods = ["a_b", "50% & more", r"\input{x}", "café #1", "$x^2$"]
    m = market(goods, goods[:1])

    @m.Constraint(m.goods, doc=r"Σ θ p^(1−σ) ≥ 5% of {x}_1 \relax, in km²")
    def odd_one(m, g):
        return (
            m.price[g] == sum(m.price[other] for other in goods[1:4]) / 3
            if g == "a_b"
            else m.price[g] == 1
        )

    (tmp_path / "page.tex").write_text(described(m).pages()["tex"], encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "page.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout[-600:]


def test_a_model_that_cannot_be_described_still_has_its_closure(described):
    m = market()
    m.unit = pyo.Constraint(m.goods, rule=lambda m, g: m.price[g] == 1)
    system = described(m).system
    page = equation_pages("A study", describe_model(None, system), system, {})["md"]
    assert "could not be written in general form" in page and "| `stock` | all |" in page


def test_a_term_that_equals_a_named_one_keeps_its_own_form(described):
    goods = [f"g{n}" for n in range(40)]
    m = market(goods, goods)
    m.unit = pyo.Constraint(m.goods, rule=lambda m, g: m.price[g] == 1)

    def tax(m, g):
        return m.sales_tax_rate[g] * (m.substitution_elasticity if g == "g17" else m.price[g])

    m.tax = pyo.Expression(m.goods, rule=tax)
    m.paid = pyo.Expression(m.goods, rule=lambda m, g: 1 + tax(m, g))
    assert described(m).faults() == ({}, set())


def test_an_inner_sum_that_is_short_in_one_term(described):
    goods = [f"g{n}" for n in range(30)]
    m = market(goods, goods)
    m.unit = pyo.Constraint(m.goods, rule=lambda m, g: m.price[g] == 1)
    apart = [("g13", "g2"), ("g13", "g5")]
    m.rebate = pyo.Param(apart, initialize=0.5, mutable=True)

    @m.Expression()
    def basket(m):
        shares = {i: sum(m.input_share[i, j] for j in goods if (i, j) not in apart) for i in goods}
        return sum(shares[i] * m.price[i] for i in goods) + sum(m.rebate.values())

    found = described(m)
    assert found.faults() == ({}, set())
    assert r"without\ rebate_{g,g'}" in formulas(found.pages()["md"])[1]


def test_equations_from_a_users_file_have_its_name_for_a_heading(described):
    m = market()
    m.unit = pyo.Constraint(m.goods, rule=lambda m, g: m.price[g] == 1)
    code = "@m.Expression()\ndef wage(m):\n    'Follows rice.'\n    return m.price['rice'] ** -0.1"
    exec(compile(code, "wage_curve.py", "exec"), {"m": m})
    m.unit["oil"].deactivate()
    m.price["oil"].fix()
    assert r"\in \text{goods}`$ and $`g \neq \text{oil}`$" in described(m).pages()["md"]
    assert "## Wage curve\n\n**`wage`** Follows rice." in described(m).pages()["md"]
