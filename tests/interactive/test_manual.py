"""The notebook runs, and the reference in docs/python.md is that of the docstrings.

Run this file as a script to write both again.
"""

import ast
import inspect
import json
import re
from pathlib import Path

import equisam

DOCS = Path(__file__).parents[2] / "docs"
HEADING = "## Reference\n"


def reference():
    entries = [("equisam", "from_sam", equisam.from_sam), ("equisam", "load", equisam.load)]
    for kind in (equisam.Economy, equisam.Result):
        members = [(name, member) for name, member in vars(kind).items() if name[0] != "_"]
        entries += [(kind.__name__, name, member) for name, member in members]
    parts = [HEADING]
    for owner, name, member in entries:
        parts.append(f"### {owner}.{name}\n")
        if callable(member):
            shown = inspect.signature(member).parameters.values()
            bare = [p.replace(annotation=p.empty) for p in shown if p.name != "self"]
            parts.append(f"`{name}{inspect.Signature(bare)}`\n")
        parts.append(inspect.cleandoc(member.__doc__) + "\n")
    return "\n".join(parts)


def run_cells(notebook):
    """Each code cell with what Jupyter would show for its last line."""
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] != "code":
            continue
        code = ast.parse("".join(cell["source"]))
        last = code.body.pop()
        exec(compile(code, "notebook", "exec"), names)
        shown = eval(compile(ast.Expression(last.value), "notebook", "eval"), names)  # noqa: S307
        kinds = {"text/html": "_repr_html_", "image/svg+xml": "_repr_svg_"}
        data = {
            kind: getattr(shown, name)() for kind, name in kinds.items() if hasattr(shown, name)
        }
        yield cell, data | {"text/plain": repr(shown)}


def figures_in(text):
    return [round(float(number), 3) + 0.0 for number in re.findall(r"-?\d+\.\d+(?:e-?\d+)?", text)]


def test_the_reference_is_that_of_the_docstrings():
    assert (DOCS / "python.md").read_text(encoding="utf-8").endswith(reference())


def test_the_notebook_runs_and_shows_the_numbers_that_it_stores(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = list(run_cells(json.loads((DOCS / "tour.ipynb").read_text(encoding="utf-8"))))
    assert len(cells) > 5 and not list(tmp_path.iterdir())
    for cell, shown in cells:
        stored = cell["outputs"][0]["data"]
        assert stored.keys() == shown.keys()
        assert figures_in(shown["text/plain"]) == figures_in(stored["text/plain"])


if __name__ == "__main__":
    page, file = DOCS / "python.md", DOCS / "tour.ipynb"
    text = page.read_text(encoding="utf-8")
    page.write_text(text[: text.index(HEADING)] + reference(), encoding="utf-8")
    notebook = json.loads(file.read_text(encoding="utf-8"))
    for count, (cell, data) in enumerate(run_cells(notebook), 1):
        output = {"output_type": "execute_result", "execution_count": count, "metadata": {}}
        cell |= {"execution_count": count, "outputs": [output | {"data": data}]}
    file.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
