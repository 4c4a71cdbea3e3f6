"""What a run prints."""

import os
import re
import subprocess
import sys

import pytest

pytestmark = pytest.mark.workflow


def test_a_run_gives_a_line_to_each_job_and_ends_with_results(original):
    lines = [line for line in original.output.splitlines() if not line.startswith("Job ")]
    assert len(lines) < 25
    ending = original.output[original.output.rindex("Two markets") :]
    assert re.search(r"drought .*\+144", ending) and "Report: results/market/report.html" in ending


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_a_bar_in_place_of_those_lines(finished):
    finished.edit("workflow/studies/market.yaml", "scale: 4", "scale: 3")
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "snakemake", "market"]
    with subprocess.Popen(command, cwd=finished.root, env=finished.environment, stderr=terminal):
        os.close(terminal)
        shown = b""
        while not re.search(rb"Report: .*\n", shown):
            shown += os.read(screen, 4096)
    os.close(screen)
    assert re.search(rb"\r\[#+-+\] \d+/\d+ .*write_report", shown)
    assert b"\nJob " not in shown
