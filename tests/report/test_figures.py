from xml.etree import ElementTree

import matplotlib as mpl
import pytest

from equisam.errors import InputError
from equisam.report import render_figures
from equisam.report.figures.canvas import house_style
from equisam.report.figures.charts import build_chart
from equisam.report.figures.network import draw_network
from equisam.report.figures.plots import draw_chart
from equisam.report.results import Results


@pytest.fixture
def drawn(make_spec):
    """A figure's matplotlib axes, to check what was really drawn."""

    def draw(study, **figure):
        spec = make_spec(figures={"f": figure})
        results, figure = Results(spec, study), spec.figures["f"]
        with house_style():
            if figure.kind == "network":
                return draw_network(figure, results).figure
            return draw_chart(figure, build_chart(figure, results)).figure

    return draw


@pytest.fixture(scope="module")
def network(make_study):
    places = {"north": (0, 2), "south": (0, 0), "east/west": (2, 1)}
    flows = {"north/south/maize": 6, "north/south/teff": 2, "south/east/west/maize": 4}
    rows = [("flow", item, flow) for item, flow in flows.items()]
    rows += [("flow", "north/east/west/maize", 0)]
    for node, (x, y) in places.items():
        rows += [("node_x", node, x), ("node_y", node, y), ("price", f"{node}/maize", 3 + x + y)]
    return make_study([("base", None, name, item, value, value) for name, item, value in rows])


def titles(figure):
    return [axes.get_title("left") for axes in figure.axes]


def test_bars_in_panels_share_a_scale(static, drawn):
    figure = drawn(static, kind="bars", indicator="income", panels="scenario")
    assert titles(figure) == ["Higher tariff", "More aid"]
    tariff, aid = figure.axes
    assert [bar.get_width() for bar in aid.patches] == pytest.approx([10, -5, 0.2])
    assert [t.get_text() for t in tariff.get_yticklabels()] == ["Rural 1", "Rural 2", "Urban 1"]
    assert tariff.get_xlim() == aid.get_xlim()
    assert aid.get_xlabel() == "Percent change from base"
    assert aid.patches[0].get_facecolor() != aid.patches[1].get_facecolor()


def test_a_lone_result_needs_no_panels_and_no_empty_base(static, drawn):
    options = {"indicator": "budget", "item": "transfers", "show": "level", "panels": "scenario"}
    (axes,) = drawn(static, kind="bars", **options).axes
    assert [t.get_text() for t in axes.get_yticklabels()] == ["Higher tariff", "More aid"]


def test_grouped_bars_keep_the_largest_and_say_so(static, drawn):
    figure = drawn(static, kind="bars", indicator="income", largest=2)
    assert [bar.get_width() for bar in figure.axes[0].patches] == pytest.approx([2, -0.005, 10, -5])
    assert [text.get_text() for text in figure.legends[0].texts] == ["Higher tariff", "More aid"]
    assert any("2 largest of 3" in text.get_text() for text in figure.texts)


def test_lines_run_over_periods(dynamic, drawn):
    figure = drawn(dynamic, kind="lines", indicator="output", show="level")
    assert titles(figure) == ["Farm", "City"]
    base, _, cut = figure.axes[0].lines
    assert list(base.get_xdata()) == [2000, 2005, 2020]
    assert list(cut.get_ydata()) == pytest.approx([100, 100 * 1.02**5, 100 * 1.02**20])


def test_a_sweep_puts_scenarios_at_their_numbers(dynamic, drawn):
    x = {"cut_40": 40, "base": 0, "cut_20": 20}
    figure = drawn(dynamic, kind="sweep", indicator="output", item="farm", x=x, show="growth")
    (line,) = figure.axes[0].lines
    assert line.get_xydata().ravel().tolist() == pytest.approx([0, 4, 20, 3, 40, 2])


def test_a_stack_piles_gains_and_losses_apart_and_marks_their_sum(static, drawn):
    options = {"indicator": "income", "show": "difference", "scenarios": "aid", "total": True}
    (axes,) = drawn(static, kind="stacked", **options).axes
    assert [(bar.get_x(), bar.get_width()) for bar in axes.patches] == [(0, 10), (0, -10), (10, 3)]
    assert list(axes.lines[0].get_xdata()) == [3]


def test_contributions_stack_up_to_the_change(complete, drawn):
    (axes,) = drawn(complete, kind="contributions", indicator="income", item="rural_1").axes
    assert [bar.get_width() for bar in axes.patches] == [-0.75, 2.75]
    assert list(axes.lines[0].get_xdata()) == [2]


def test_a_network_sums_the_flows_on_each_link(network, drawn):
    nodes = {"color": {"indicator": "price", "items": "*/maize"}}
    axes, colorbar = drawn(network, kind="network", indicator="flow", nodes=nodes).axes
    assert [arrow.get_arrowstyle().tail_width for arrow in axes.patches] == [6, 3]  # 8 and 4
    assert sum(line.get_linestyle() == ":" for line in axes.lines) == 1
    assert colorbar.get_ylim() == (3, 6)


def test_files_are_reproducible_whatever_the_users_settings(static, network, make_spec):
    bars = {"f": {"kind": "bars", "indicator": "income"}}
    spec = make_spec(figures=bars, formats=["png", "svg", "pdf"])
    first = render_figures(spec, static)
    with mpl.rc_context({"font.size": 30, "text.usetex": True}):
        assert render_figures(spec, static) == first
    assert [content[:4] for content in first.values()] == [b"\x89PNG", b"<?xm", b"%PDF"]
    assert b"Date" not in first["f.pdf"] and b"dc:date" not in first["f.svg"]
    spec = make_spec(figures={"f": {"kind": "network", "indicator": "flow"}}, formats="svg")
    assert render_figures(spec, network) == render_figures(spec, network)


def test_awkward_names_stay_text(awkward, make_spec):
    figures = {kind: {"kind": kind, "indicator": "output"} for kind in ("bars", "stacked")}
    for content in render_figures(make_spec(figures=figures, formats="svg"), awkward).values():
        elements = list(ElementTree.fromstring(content).iter())
        words = "".join(e.text for e in elements if e.tag.endswith("}text")).replace(" ", "")
        assert all(name.replace(" ", "") in words for name in awkward.sam.prior.index)
        assert not [element for element in elements if element.tag.endswith("script")]


@pytest.mark.parametrize(
    ("figure", "message"),
    [
        ({"kind": "bars", "indicator": "incom"}, 'no indicator "incom"'),
        ({"kind": "bars", "indicator": "income", "item": "x"}, 'no item "x"'),
        ({"kind": "lines", "indicator": "income"}, "no periods"),
        ({"kind": "sweep", "indicator": "income", "x": {"cut": 1}}, 'no scenario "cut"'),
        ({"kind": "network", "indicator": "income"}, 'no indicator "node_x"'),
    ],
)
def test_an_unknown_name_is_an_error_unless_optional(static, make_spec, figure, message):
    with pytest.raises(InputError, match=f"^test.yaml, at report.figures.f: .*{message}"):
        render_figures(make_spec(figures={"f": figure}), static)
    assert render_figures(make_spec(figures={"f": figure | {"optional": True}}), static) == {}
