import io
import math
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib as mpl
import pytest
from PIL import Image, ImageColor

from equisam.errors import InputError
from equisam.report import render_figures
from equisam.report.figures.charts import Chart, Panel, Series
from equisam.report.figures.colors import SCENARIOS, scenario_colors
from equisam.report.figures.drawing.lettering import width_of
from equisam.report.figures.drawing.shapes import Area, Box, Dot, Label, Line
from equisam.report.figures.files import build_figure
from equisam.report.figures.network import Network
from equisam.report.results import Results

TARIFF, AID = SCENARIOS[:2]


@pytest.fixture
def made(make_spec):
    def make(study, **figure):
        spec = make_spec(figures={"f": figure})
        return build_figure(spec.figures["f"], Results(spec, study))

    return make


@pytest.fixture(scope="module")
def network(make_study):
    places = {"north": (0, 2), "south": (0, 0), "east/west": (2, 1)}
    flows = {"north/south/maize": 6, "north/south/teff": 2, "south/east/west/maize": 4}
    rows = [("flow", item, flow) for item, flow in flows.items()]
    rows += [("flow", "north/east/west/maize", 0)]
    for node, (x, y) in places.items():
        rows += [("node_x", node, x), ("node_y", node, y), ("price", f"{node}/maize", 3 + x + y)]
    return make_study([("base", None, name, item, value, value) for name, item, value in rows])


def shapes(figure, kind, width=864):
    return [shape for shape in figure.draw(width).shapes if isinstance(shape, kind)]


def texts(figure):
    return [label.text for label in shapes(figure, Label)]


def bars(figure):
    return [box for box in shapes(figure, Box) if box.key]


def test_bars_in_panels_share_a_scale(static, made):
    figure = made(static, kind="bars", indicator="income", panels="scenario")
    sizes = [2, 0.005, 2, 10, 5, 0.2]
    drawn = bars(figure)
    assert [10 * bar.width / drawn[3].width for bar in drawn] == pytest.approx(sizes)
    assert drawn[4].x + drawn[4].width == pytest.approx(drawn[3].x)  # a loss runs left from zero
    written = texts(figure)
    assert written[:4] == ["Income", "Percent change from base", "Higher tariff", "More aid"]
    assert written.count("Rural 1") == 1 and "−5.0" in written


@pytest.mark.parametrize(
    "options",
    [
        {"indicator": "income", "panels": "scenario"},
        {"indicator": "income"},
        {"indicator": "exchange_rate"},
        {"indicator": "income", "scenarios": "aid"},
        {"indicator": "income", "scenarios": ["aid", "tariff"], "panels": "item"},
    ],
)
def test_a_scenario_has_one_colour_however_it_is_drawn(static, made, options):
    colors = {(bar.key.scenario, bar.color) for bar in bars(made(static, kind="bars", **options))}
    assert colors and colors <= {("tariff", TARIFF), ("aid", AID)}


def test_thirty_scenarios_have_thirty_colours():
    assert len(set(scenario_colors(map(str, range(30))).values())) == 31


def test_a_lone_result_needs_no_panels_and_no_empty_base(static, made):
    options = {"indicator": "budget", "item": "transfers", "show": "level", "panels": "scenario"}
    (panel,) = made(static, kind="bars", **options).chart.panels
    assert panel.positions == ["Higher tariff", "More aid"]


def test_grouped_bars_keep_the_largest_and_say_so(static, made):
    figure = made(static, kind="bars", indicator="income", largest=2)
    assert [bar.key.item for bar in bars(figure)] == ["rural_1", "rural_2"] * 2
    assert "2 largest of 3" in texts(figure)[-1]


def test_lines_run_over_uneven_periods(dynamic, made):
    figure = made(dynamic, kind="lines", indicator="output", item="farm", show="level")
    base, _, cut = [line for line in shapes(figure, Line) if len(line.points) == 3]
    (x0, y0), (x1, _), (x2, y2) = cut.points
    assert (x1 - x0) / (x2 - x0) == pytest.approx(5 / 20)
    assert (y2 - y0) / (base.points[2][1] - y0) == pytest.approx((1.02**20 - 1) / (1.04**20 - 1))
    years = {label.text: label.x for label in shapes(figure, Label)}
    assert years["2005"] == pytest.approx(x1)


def test_a_sweep_puts_scenarios_at_their_numbers(dynamic, made):
    x = {"cut_40": 40, "base": 0, "cut_20": 20}
    figure = made(dynamic, kind="sweep", indicator="output", item="farm", x=x, show="growth")
    lines = [line.split(",")[2:4] for line in figure.csv().splitlines()[1:]]
    assert [float(cell) for line in lines for cell in line] == pytest.approx([0, 4, 20, 3, 40, 2])


def test_a_stack_piles_gains_and_losses_apart_and_marks_their_sum(static, made):
    options = {"indicator": "income", "show": "difference", "scenarios": "aid", "total": True}
    figure = made(static, kind="stacked", **options)
    drawn = bars(figure)
    zero, unit = drawn[0].x, drawn[0].width / 10
    ends = [end for bar in drawn for end in ((bar.x - zero) / unit, bar.width / unit)]
    assert ends == pytest.approx([0, 10, -10, 10, 10, 3])
    assert shapes(figure, Area)[-1].points[1][0] == pytest.approx(zero + 3 * unit)


def test_contributions_stack_up_to_the_change(complete, made):
    chart = made(complete, kind="contributions", indicator="income", item="rural_1").chart
    assert [series.values for series in chart.panels[0].series] == [[-0.75], [2.75]]
    assert chart.kind == "stacked" and chart.total


def test_a_network_sums_the_flows_on_each_link(network, made, make_spec):
    options = {"kind": "network", "indicator": "flow"}
    options["nodes"] = {"color": {"indicator": "price", "items": "*/maize"}}
    spec = make_spec(figures={"f": options})
    found = Network(spec.figures["f"], Results(spec, network))
    assert list(found.flows["base"].values()) == [8, 4, 0]
    assert found.shades["base"] == {"north": 5, "south": 3, "east/west": 6}
    figure = made(network, **options)
    assert len(shapes(figure, Area)) == 2
    assert sum(bool(line.dashes) for line in shapes(figure, Line)) == 1
    north, south, east = shapes(figure, Dot)[::2]
    assert north.y < east.y < south.y and north.x == south.x < east.x


@pytest.mark.parametrize("width", [330, 864])
@pytest.mark.parametrize("kind", ["bars", "stacked"])
def test_no_text_leaves_the_picture(awkward, made, kind, width):
    for label in shapes(made(awkward, kind=kind, indicator="output"), Label, width):
        length = width_of(label.text, label.size, label.bold)
        left = label.x - length * {"start": 0, "middle": 0.5, "end": 1}[label.anchor]
        assert left >= 0 and left + length <= width, label


def test_the_png_shows_what_was_drawn(static, made):
    figure = made(static, kind="bars", indicator="income")
    image = Image.open(io.BytesIO(figure.png()))
    assert image.width == 1350
    for bar in (bar for bar in bars(figure) if bar.width > 3):
        middle = [150 / 96 * at for at in (bar.x + bar.width / 2, bar.y + bar.height / 2)]
        assert image.getpixel(middle) == ImageColor.getrgb(bar.color)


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


def test_a_chart_made_elsewhere_takes_the_studys_labels(static, make_spec):
    line = [Series("", [1.0, math.nan, 2.0])]
    panel = Panel("raw", "Percent", [0, 0.1, 0.2], line, True, result=("income", "rural_1"))
    curve = Chart("A sweep", "", "x", [panel], ["income[rural_1] is highest at 0.2."], "lines")
    spec = make_spec(labels={"rural_1": "The poor"}, formats="svg")
    drawn = render_figures(spec, replace(static, charts={"sweep": curve}))["sweep.svg"].decode()
    assert "Income: The poor is highest at 0.2." in drawn and "raw" not in drawn
    assert "nan" not in drawn
