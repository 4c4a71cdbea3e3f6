import re
import runpy
import subprocess
import sys

import pytest

import equisam
from equisam.pipeline.study.json_schema import study_schema


def prose(page):
    """Without code and formulas, in which brackets mean something else."""
    return re.sub(r"(?ms)^```.*?^```$|\$`.*?`\$", "", page.read_text(encoding="utf-8"))


def test_every_link_in_the_manual_leads_somewhere(repository):
    pages = [repository / "README.md", *sorted((repository / "docs").glob("*.md"))]

    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)$", page.read_text(encoding="utf-8"))
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken, linked = [], set()
    for page in pages:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            if page == repository / "docs/README.md":
                linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []
    assert [page.name for page in pages[1:] if page.resolve() not in linked] == ["README.md"]


def test_the_generated_pages_are_current(repository):
    for path, text in runpy.run_path(str(repository / "docs/scripts/reference.py"))[
        "pages"
    ]().items():
        assert (repository / path).read_text(encoding="utf-8") == text, "run `make pages`"


def test_every_study_key_says_what_it_means():
    silent = [
        f"{name}.{key}"
        for name, definition in study_schema()["definitions"].items()
        for key, about in definition.get("properties", {}).items()
        if not about.get("description") and "const" not in about
    ]
    assert silent == []


def test_the_site_builds_with_its_formulas_and_needs_no_network(repository, tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=repository, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "equations.html").read_text(encoding="utf-8")
    assert page.count("<math") > 100 and "FORMULA" not in page
    assert not re.search(r'<(script|link|img)[^>]*="https?:', page)


def test_the_table_of_closures_has_the_models_figures(repository, tmp_path):
    def text(name):
        return (repository / "docs" / name).read_text(encoding="utf-8")

    file = tmp_path / "island.csv"
    file.write_text(re.search(r"(?s)```csv\n(.*?)```", text("tutorial.md"))[1], encoding="utf-8")
    island = equisam.from_sam(file)
    rows = re.findall(r"\| `\{(.*)\}` \| (\S+)% \| (\S+)% \|", text("concepts.md"))
    assert len(rows) == 4
    for closure, *figures in rows:
        choices = dict(pair.split(": ") for pair in closure.split(", "))
        result = island.solve(shocks=[{"parameter": "import_tax_rate", "set": 0}], closure=choices)
        changes = result.indicators.set_index(["indicator", "item"])["change_pct"]
        found = [changes["real_consumption", group] for group in ("rural", "urban")]
        assert found == pytest.approx([float(f.replace("−", "-")) for f in figures], abs=0.005)
