"""Remake the manual's pictures by running the studies that they show. It needs Chromium."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from equisam.io.atomic import atomic_path, write_bytes

DOCS = Path(__file__).parents[1]
PICTURES = DOCS / "pictures"
SCREEN = {"width": 1100, "height": 860}


def run(module, *arguments, folder):
    subprocess.run([sys.executable, "-m", module, *arguments], cwd=folder, check=True)


def main_charts(project):
    """A page that shows pictures/<study>.svg gets the main chart of that shipped study."""
    pages = [DOCS.parent / "README.md", *DOCS.glob("*.md")]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    studies = sorted(set(re.findall(r"pictures/(\w+)\.svg", text)))
    for name in ("rules", "profiles", "workflow", "raw_data"):
        shutil.copytree(DOCS.parent / name, project / name)
    shutil.copy(DOCS.parent / "Snakefile", project)
    run("snakemake", *studies, folder=project)
    for study in studies:
        results = project / "results" / study
        own = [*results.glob("figures/answer.svg"), *results.glob("figures/sweep_*.svg")]
        chart = own[0] if own else results / "answer.svg"
        write_bytes(chart.read_bytes(), PICTURES / f"{study}.svg")


def first_screen(folder):
    tutorial = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    sam = re.search(r"```csv\n(.*?)```", tutorial, re.DOTALL)[1]
    (folder / "island.csv").write_text(sam, encoding="utf-8")
    run("equisam.cli", "init", "island", "--sam", "island.csv", folder=folder)
    run("snakemake", "all", folder=folder / "island")
    with sync_playwright() as driver, atomic_path(PICTURES / "island-report.png") as picture:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=SCREEN)
        page.goto((folder / "island/results/island/report.html").as_uri())
        page.screenshot(path=picture)
        browser.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main_charts(Path(scratch, "shipped"))
        first_screen(Path(scratch))
