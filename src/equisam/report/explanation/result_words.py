"""The explanation of a result, in words."""

import math
from collections.abc import Iterator

from equisam.report.digits import count, typeset
from equisam.report.explanation.blocks import (
    Block,
    Grid,
    Text,
    amount,
    by_status,
    citation,
    heading,
    note,
    paragraph,
    percent,
    points,
    share,
    signed,
    with_unit,
)
from equisam.report.explanation.result import Data
from equisam.report.keys import BASE
from equisam.report.wording import NEGATIVE_BASE, period_phrase, table_label

_METHODS = {
    "whole": "",
    "path": "The shocks are applied together, little by little, and each is credited with its "
    "part of every step (Harrison, Horridge and Pearson 2000).",
    "shapley": "Each shock's effect is averaged over every order of adding the shocks (Shapley).",
}
_PUBLISHED = {"change": "%", "growth": "% a year", "difference": " more than the base"}


def result_blocks(result: Data, most: int) -> Iterator[Block]:
    """`most` limits each list."""
    when = period_phrase(result["period"])
    yield paragraph(f"{result['title']}{f'. {when}' if when else ''}")
    base, value = amount(result["base"]), amount(result["value"])
    unit = result["unit"]
    if result["scenario"] == BASE and base == value:
        yield Grid([with_unit("Base", unit)], [[value]], labels=0)
    else:
        head = [with_unit("Base", unit), with_unit("This scenario", unit), "Change"]
        yield Grid(head, [[base, value, percent(result["change_pct"])]], labels=0)
        if result["base"] < 0 and math.isfinite(result["change_pct"]):
            yield note(NEGATIVE_BASE)
    for figure in result["published"]:
        inside = {True: ", within our interval", False: ", outside our interval", None: ""}
        yield paragraph(
            f"Published ({table_label(figure['table'])}): {amount(figure['value'])}"
            f"{_PUBLISHED.get(figure['measure'], '')}{inside[figure['within_interval']]}."
        )
    if result["description"] or result["shocks"]:
        yield heading("The scenario")
        if result["description"]:
            yield paragraph(result["description"])
        yield from (Text("bullet", shock) for shock in result["shocks"])
    if result["contributions"]:
        yield from _contributions(result)
    if result["sensitivity"]:
        yield from _sensitivity(result, most)
    if result.get("parameters"):
        yield from _parameters(result, most)
    if result["sensitivity"] or result["sam"]:
        yield from _assumed(result)
    if result["uncertainty"]:
        yield from _uncertainty(result, most)
    if result["constraints"] is not None:
        yield heading("Constraints that bind")


def _contributions(result: Data) -> Iterator[Block]:
    found = result["contributions"]
    yield heading("Contribution of each shock")
    if not found["parts"]:
        yield paragraph(f"The result could not be split among the shocks: {found['reason']}")
        return
    total: Data = {"group": "Total"}
    total |= {
        name: math.fsum(part[name] for part in found["parts"])
        for name in ("contribution", "contribution_pct")
    }
    head = ["Shock", with_unit("Amount", result["unit"]), "Percentage points"]
    rows = [
        [part["group"], signed(part["contribution"], 5), points(part["contribution_pct"])]
        for part in [*found["parts"], total]
    ]
    width = 3 if math.isfinite(result["change_pct"]) else 2
    yield Grid(head[:width], [row[:width] for row in rows], has_total=True)
    if _METHODS[found["method"]]:
        yield note(_METHODS[found["method"]])


def _sensitivity(result: Data, most: int) -> Iterator[Block]:
    found = result["sensitivity"]
    held = ", with the SAM held as it is" if result["sam"] and not found["through_sam"] else ""
    yield heading("Most sensitive to")
    if shown := found["figures"][:most]:
        rows = [[_name(f), f["status"], _value(f), signed(f["effect"])] for f in shown]
        small_print = [citation(f) if f["count"] == 1 or f["source"] else "" for f in shown]
        yield Grid(["Figure", "Status", "Value", "Effect"], rows, 2, small_print)
        moved = "the change, in percentage points,"
        if found["measure"] == "level":
            moved = f"the level, in {result['unit']}," if result["unit"] else "the level"
        yield note(
            f"Effect: the move in {moved} when the figure is 1% larger and the model is calibrated "
            f"and solved again{held}. It is a slope: a larger step may cross a bound."
        )
    else:
        yield paragraph(f"No source figure that was traced moves this result{held}.")
    if untraced := found["untraced"]:
        first, missed = untraced[0], sum(figure["count"] for figure in untraced)
        yield note(
            f"Not traced: {count(missed, 'figure')}, such as {_name(first)} ({first['table']}): "
            f"{first['reason']}."
        )


def _parameters(result: Data, most: int) -> Iterator[Block]:
    entries = result["parameters"]
    rows = [
        [entry["parameter"], amount(entry["value"])]
        + [signed(entry[name], 4) for name in ("elasticity", "derivative")]
        for entry in entries[:most]
    ]
    yield heading("Elasticity to the model's parameters")
    yield Grid(["Parameter", "Value", "Elasticity", "Derivative"], rows)
    rest = f" {len(entries) - most:,} smaller ones are not shown." if len(entries) > most else ""
    yield note(
        "The percent move in the result's level when the parameter rises by 1% in this scenario, "
        f"and its move for a rise of one unit. Nothing is calibrated again.{rest}"
    )


def _name(figure: Data) -> str:
    if figure["count"] == 1:
        return figure["name"] or figure["table"]
    kind = f"{figure['name']} in " if figure["name"] else ""
    return f"{kind}{figure['table']}, {figure['count']:,} figures together"


def _value(figure: Data) -> str:
    return f"{amount(figure['value'])} {figure['unit']}".strip() if figure["count"] == 1 else ""


def _assumed(result: Data) -> Iterator[Block]:
    found, sam = result["sensitivity"], result["sam"]
    apart = bool(sam) and not (found and found["through_sam"] and sam["shares"])
    yield heading("How much is assumed")
    if found and (traced := sum(found["traced"].values())):
        which = "Apart from the SAM, the model" if apart else "The model"
        text = f"{which} rests on {count(traced, 'traced figure')}, {found['traced']['assumed']:,} "
        text += "of them assumed."
        if found["total"] > 0:
            text += (
                f" Weighted by their effect on this result, they are {by_status(found['shares'])}."
            )
        yield Text("bullet", text)
        if found["total"] > 0:
            unit = "percentage points" if found["measure"] == "change" else result["unit"]
            errors = f"Errors of 1% in each {'group of figures' if found['bundled'] else 'figure'}"
            reach = f"{amount(found['total'], 2)} {unit}".strip()
            yield Text("bullet", f"{errors}, all pulling one way, would move it by {reach}.")
    if apart and sam["shares"]:
        yield Text(
            "bullet",
            f"The figures behind the SAM are {by_status(sam['shares'])}, weighted by their effect "
            "on its cells. That is one figure for the whole study; equisam explain --trace "
            "follows each of them to this result.",
        )
    elif apart:
        yield Text("bullet", "The SAM is read from a file, which does not say what is assumed.")
    yield note(
        "A derived figure counts as derived, whatever it was derived from. The model's equations "
        "and closure are assumptions too, and are not counted."
    )


def _uncertainty(result: Data, most: int) -> Iterator[Block]:
    found = result["uncertainty"]
    ends = percent(found["low"]), percent(found["high"])
    if result["scenario"] == BASE or not math.isfinite(found["low"]):
        ends = amount(found["value_low"], 5), amount(found["value_high"], 5)
    text = f"{amount(100 * found['coverage'])}% of {count(found['draws'], 'draw')} lie between "
    text += "{} and {}.".format(*ends)
    if math.isfinite(found["sign_share"]):
        text += f" The sign holds in {typeset(100 * found['sign_share'], 1)}% of them."
    yield heading("Uncertainty")
    yield paragraph(text)
    if drivers := found["drivers"][:most]:
        rows = [[driver["input"], share(driver["share"])] for driver in drivers]
        yield Grid(["Input that matters most", "Share of variance"], rows)


def constraint_blocks(constraints: list[Data], most: int) -> Iterator[Block]:
    """What follows the last heading of `result_blocks`; all results of a solve share it."""
    if not constraints:
        yield paragraph("The model has no inequalities.")
        return
    changed_first = sorted(constraints, key=lambda c: not c["starts_to_bind"] + c["stops_binding"])
    rows = [
        [c["constraint"], c["variable"], f"{len(c['starts_to_bind'] + c['still_binds']):,}"]
        for c in changed_first
    ]
    for row, constraint in zip(rows, changed_first, strict=True):
        row[-1] += f" of {constraint['count']:,}"
    small_print = [_items(constraint, most) for constraint in changed_first]
    yield Grid(["Constraint", "Its variable", "Bind"], rows, 2, small_print)
    yield note(
        "A constraint binds where its variable is off its bound: a resource that is used up earns "
        "a rent, and an activity that breaks even runs. A variable held at a limit, such as a "
        "capacity, is listed too. Brackets give that variable's value in the "
        "base and in this scenario."
    )


def _items(constraint: Data, most: int) -> str:
    sentences = []
    lists = {
        "starts_to_bind": "Starts to bind",
        "stops_binding": "Stops binding",
        "at_limit": "Held at a limit",
    }
    if (
        len(constraint["still_binds"]) <= most
        or len(constraint["still_binds"]) < constraint["count"]
    ):
        lists["still_binds"] = "Binds as in the base"
    for name, words in lists.items():
        if items := constraint[name]:
            items = sorted(items, key=lambda item: -round(abs(item["value"] - item["base"]), 9))
            shown = [
                f"{item['item']} ({amount(item['base'], 4)} to {amount(item['value'], 4)})".strip()
                for item in items[:most]
            ]
            rest = f"; and {len(items) - most:,} more" if len(items) > most else ""
            sentences.append(f"{words}: {'; '.join(shown)}{rest}.")
    return " ".join(sentences)
