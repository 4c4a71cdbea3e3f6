"""The equations and the closure that a study used, for the appendix of a paper."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from equisam.errors import InputError

if TYPE_CHECKING:
    from equisam.mcp import System
    from equisam.models.experiment import Outcome

FORMAT = 1


def describe_model(model: Any, system: System) -> dict[str, Any]:
    """The general forms of a Pyomo model, as JSON. A model that defeats this still runs."""
    from equisam.mcp.algebra.forms import general_forms

    try:
        return {"format": FORMAT, **general_forms(model, system)}
    except Exception as error:  # a user's family may hold anything that Pyomo allows
        fault = f"The equations could not be written in general form ({error!r})."
        return {"format": FORMAT, "equations": [], "symbols": {}, "limits": False, "fault": fault}


def equation_pages(
    title: str, forms: Mapping[str, Any], system: System, outcomes: Mapping[str, Sequence[Outcome]]
) -> dict[str, str]:
    """The appendix as "md" and as "tex". `outcomes` are those of each scenario."""
    import numpy as np

    from equisam.report.equations.appendix import write_appendix
    from equisam.report.equations.writers import Latex, Markdown

    if forms.get("format") != FORMAT:
        raise InputError(
            f"The equations are stored in format {forms.get('format')}, and this version of "
            f"equisam reads format {FORMAT}. Upgrade equisam, or run `snakemake all` again."
        )
    fixed = {name: np.array([o.solution.fixed for o in own]) for name, own in outcomes.items()}
    pages = {"md": Markdown(f"{title}: equations"), "tex": Latex(f"{title}: equations")}
    for page in pages.values():
        if "fault" in forms:
            page.paragraph(forms["fault"])
        write_appendix(page, forms, system, fixed)
    return {suffix: page.content() for suffix, page in pages.items()}
