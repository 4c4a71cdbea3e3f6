"""Add a scenario to a study file, leaving its other lines and its comments as they are."""

import math
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from equisam.errors import InputError
from equisam.io import read_yaml
from equisam.io.atomic import atomic_path
from equisam.models.scenario import BASE
from equisam.pipeline.layout import STUDIES, Layout
from equisam.pipeline.study.load import load_study
from equisam.pipeline.study.names import check_names, find_file

_HEADING = re.compile(r"scenarios[ \t]*:[ \t]*(#.*)?")


class _Writer(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


def scenario_text(name: str, keys: Mapping[str, Any], indent: int) -> str:
    """Each shock and each target on a line of its own."""

    def flow(value: object) -> str:
        text = yaml.dump(
            [value],
            Dumper=_Writer,
            default_flow_style=True,
            sort_keys=False,
            allow_unicode=True,
            width=math.inf,
        )
        return text.strip()[1:-1]

    lines = [f"{flow(name)}:"]
    for key in sorted(keys, key=lambda key: key != "title"):
        if key in ("shocks", "targets") and keys[key]:
            lines += [f"  {key}:", *(f"    - {flow(entry)}" for entry in keys[key])]
        else:
            lines.append(f"  {key}: {flow(keys[key])}")
    return textwrap.indent("\n".join(lines) + "\n", " " * indent)


def add_scenario(root: Path, study: str, name: str, keys: Mapping[str, Any]) -> Path:
    where = Layout(study).file
    known = load_study(study, root).scenarios
    if name in known:
        raise InputError(f'{where} has a scenario "{name}" already. Choose another name.')
    check_names([BASE, *known, name], "scenario", where)
    section = read_yaml(root / where).get("scenarios")
    apart = isinstance(section, str)
    file = root / (find_file(section, [STUDIES], root, where) if apart else where)
    before = read_yaml(file) or {}
    listed = before if apart else section or {}
    by_hand = InputError(
        f"{file}: the way this file is written leaves no safe place for a scenario, so it is "
        f"unchanged. Add these lines under `scenarios:` yourself:\n{scenario_text(name, keys, 2)}"
    )
    try:
        content = _with_scenario(file.read_bytes().decode("utf-8"), name, keys, apart)
    except UnicodeDecodeError:
        raise by_hand from None
    with atomic_path(file.resolve()) as scratch:
        scratch.write_bytes(content.encode("utf-8"))
        try:
            after = read_yaml(scratch)
        except InputError:
            raise by_hand from None
        wanted = {**listed, name: dict(keys)}
        if after != (wanted if apart else before | {"scenarios": wanted}):
            raise by_hand
    return file


def _with_scenario(content: str, name: str, keys: Mapping[str, Any], apart: bool) -> str:
    """The scenario goes after the last line that belongs to the section."""
    newline = "\r\n" if "\r\n" in content else "\n"
    lines = content.rstrip("\r\n").split(newline)
    if apart:
        end, indent = len(lines), 0
    else:
        if not any(_HEADING.fullmatch(line.lstrip("\ufeff")) for line in lines):
            lines += ["", "scenarios:"]
        start = next(n for n, line in enumerate(lines) if _HEADING.fullmatch(line.lstrip("\ufeff")))
        following = range(start + 1, len(lines))
        stop = next((n for n in following if re.match(r"[^\s#]", lines[n])), len(lines))
        own = [n for n in range(start + 1, stop) if re.match(r"\s+[^\s#]", lines[n])]
        end = (own[-1] if own else start) + 1
        indent = len(lines[own[0]]) - len(lines[own[0]].lstrip()) if own else 2
    lines[end:end] = scenario_text(name, keys, indent).rstrip("\n").split("\n")
    return newline.join(lines) + newline
