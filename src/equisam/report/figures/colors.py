"""One colour for each scenario, wherever it appears, and others for all that is not a scenario."""

from collections.abc import Iterable, Sequence

from equisam.report.keys import BASE

# Okabe and Ito's palette for colour-blind readers, with its yellow darkened to show on white.
SCENARIOS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#8c8a1f")
# Paul Tol's muted palette, so that a sector or a shock is not taken for a scenario.
OTHERS = (
    *("#332288", "#ddcc77", "#44aa99", "#882255", "#88ccee"),
    *("#117733", "#cc6677", "#999933", "#aa4499"),
)
BASE_GREY, PLAIN, UNNAMED = "#7b8592", "#4a5a6e", "#c5ccd4"
_LAPS = (("#000000", 0.0), ("#000000", 0.45), ("#ffffff", 0.45), ("#000000", 0.7))


def scenario_colors(scenarios: Iterable[str]) -> dict[str, str]:
    names = [name for name in scenarios if name != BASE]
    return {BASE: BASE_GREY} | {name: nth(SCENARIOS, n) for n, name in enumerate(names)}


def nth(palette: Sequence[str], number: int) -> str:
    """Once a palette is used up it comes round darker, and then lighter."""
    lap, place = divmod(number, len(palette))
    return mixed(palette[place], *_LAPS[lap % len(_LAPS)])


def mixed(color: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(color[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(one + share * (two - one)) for one, two in pairs).hex()
