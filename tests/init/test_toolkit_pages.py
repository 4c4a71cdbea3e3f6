"""The examples in docs/sam.md and docs/balancing.md run on the tutorial's SAM."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from equisam.cli import main


@pytest.fixture
def blocks(repository):
    def find(page, language):
        text = (repository / "docs" / page).read_text(encoding="utf-8")
        return dict(re.findall(r"```(\w*)\n(.*?)```", text, re.DOTALL))[language]

    return find


def exit_code(command):
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(command)[1:])
    return stop.value.code


def test_the_commands_and_the_keys(island, blocks):
    Path("totals.csv").write_text("account,value\nlabor,210\n")
    Path("keys.yaml").write_text(blocks("sam.md", "yaml"))
    for command in blocks("sam.md", "sh").splitlines():
        assert exit_code(command) == 0, command
    assert exit_code("equisam balance island.csv --settings keys.yaml") == 0


def test_the_python(island, blocks):
    Path("example.py").write_text(blocks("sam.md", "python"))
    result = runpy.run_path("example.py")["result"]
    assert result.sam.loc["world"].sum() == pytest.approx(112)


def test_the_message_about_a_conflict(island, blocks, capsys):
    keys = "{fixed: [{rows: world, columns: c-food}], controls: {imports: {rows: world, high: 25}}}"
    Path("keys.yaml").write_text(f"balance: {keys}")
    assert exit_code("equisam balance island.csv --settings keys.yaml") == 1
    assert capsys.readouterr().err == blocks("balancing.md", "")


def test_the_page_on_roles_shows_what_init_prints(init, blocks):
    Path("small.csv").write_text(blocks("roles.md", "csv"))
    printed = init(*shlex.split(blocks("roles.md", "sh"))[2:])
    assert " ".join(blocks("roles.md", "").split()) in printed
