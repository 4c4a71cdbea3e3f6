"""YAML as people type it, read safely and within limits."""

import logging
import re
import unicodedata
from pathlib import Path
from typing import Any

import yaml

from equisam import limits
from equisam.errors import InputError
from equisam.io.cells.content import decode, read_bytes

_TAG = "tag:yaml.org,2002:"
_NOT_TEXT = [_TAG + name for name in ("null", "bool", "int", "float")]
_NESTING = "levels of nesting"
_SafeLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_SafeLoader):
    """Plain values as in YAML 1.2: `1e-3` is a number; `no`, `010` and `1:30` stay text."""

    def construct_document(self, node: yaml.Node) -> Any:
        _check_keys(node, set())
        return super().construct_document(node)


class _Typed:
    """A number that keeps how it was typed, because 1.10 or 1e3 may turn out to be a code."""

    text: str

    def __str__(self) -> str:
        return self.text


class _TypedFloat(_Typed, float):
    pass


class _TypedInt(_Typed, int):
    pass


def _number(loader: _Loader, node: yaml.ScalarNode) -> float:
    whole = node.tag == _TAG + "int"
    number = loader.construct_yaml_int(node) if whole else loader.construct_yaml_float(node)
    if str(number) != node.value:
        number = (_TypedInt if whole else _TypedFloat)(number)
        number.text = node.value
    return number


for _name, _kind in (("int", _TypedInt), ("float", _TypedFloat)):
    _Loader.add_constructor(_TAG + _name, _number)
    for _dumper in (yaml.representer.SafeRepresenter, yaml.representer.Representer):
        _dumper.add_representer(_kind, getattr(_dumper, f"represent_{_name}"))


_Loader.yaml_implicit_resolvers = {}
_DIGITS = r"(?:0|[1-9][0-9]{0,30}(?:_[0-9]{3}){0,10})"
for _name, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": rf"[-+]?{_DIGITS}",
    "float": rf"[-+]?(?:(?:{_DIGITS}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|\.(?:inf|Inf|INF))",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(_TAG + _name, re.compile(rf"(?:{_pattern})\Z"), None)


def read_yaml(path: str | Path) -> Any:
    """The data in a YAML file; an empty file gives an empty mapping."""
    path = Path(path)
    text, notes = decode(read_bytes(path, limits.MAX_YAML_BYTES), path, has_option=False)
    for note in notes:
        logging.getLogger("equisam").warning("%s: %s", path, note)
    text = _plain_spaces(re.sub(r"\r\n?", "\n", text))
    try:
        try:
            _check_size(text, path)
        except yaml.YAMLError:
            text = _expand_tabs(text, path)
            _check_size(text, path)
        documents = [data for data in yaml.load_all(text, _Loader) if data is not None]
    except yaml.MarkedYAMLError as error:
        raise InputError(_explain(error, text, path)) from None
    except (yaml.YAMLError, ValueError, LookupError, AttributeError, TypeError) as error:
        # Stray control characters, and explicit tags on values that do not fit them.
        raise InputError(f"{path}: is not valid YAML ({str(error).splitlines()[0]}).") from None
    if len(documents) > 1:
        raise InputError(f"{path}: holds several documents. Remove the `---` lines between them.")
    return documents[0] if documents else {}


def _plain_spaces(text: str) -> str:
    """Text pasted from a web page has no-break spaces, which YAML would take as part of a name."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")  # as the labels of tables are


def _expand_tabs(text: str, path: Path) -> str:
    """Indentation by tabs is clear unless other lines under the same top key use spaces."""
    text = re.sub(r"(?m)^[ \t]++(?=$|#)", "", text)
    indents: set[str] = set()
    for number, line in enumerate(text.split("\n"), 1):
        if line[:1].isalnum():
            indents.clear()
        indents.add(line[:1])
        if {" ", "\t"} <= indents or re.match(r" +\t", line):
            raise InputError(
                f"{path}, line {number}: tabs and spaces are mixed in the indentation, so the "
                "depth is unclear. Indent with spaces."
            )
    return re.sub(r"(?m)^\t+", lambda tabs: "  " * len(tabs[0]), text)


def _check_size(text: str, path: Path) -> None:
    """Measure the data with aliases expanded, from the parser's events, before building any."""
    anchors: dict[str | None, tuple[int, int]] = {}  # values and depth that each stands for
    open_nodes: list[list[Any]] = []  # anchor, values before it, deepest level reached
    values = aliases = 0
    for event in yaml.parse(text, _Loader):
        depth = len(open_nodes)
        place = f"{path}, line {event.start_mark.line + 1 if event.start_mark else 1}"
        if isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append([event.anchor, values, depth + 1])
            values, depth = values + 1, depth + 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, depth = open_nodes.pop()
            anchors[anchor] = (values - before, depth - len(open_nodes))
        elif isinstance(event, yaml.AliasEvent):
            if any(event.anchor == node[0] for node in open_nodes):
                raise InputError(f"{place}: *{event.anchor} refers to itself. Remove it.")
            size, levels = anchors.get(event.anchor, (1, 0))
            values, depth, aliases = values + size, depth + levels, aliases + 1
        elif isinstance(event, yaml.ScalarEvent):
            values += 1
        if open_nodes:
            open_nodes[-1][2] = max(open_nodes[-1][2], depth)
        for count, most, what in (
            (depth, limits.MAX_YAML_DEPTH, _NESTING),
            (aliases, limits.MAX_YAML_ALIASES, "aliases"),
            (values, limits.MAX_YAML_VALUES, "values, counting what aliases stand for"),
        ):
            if count > most:
                raise InputError(_over_limit(place, most, what))


def _over_limit(place: str, most: int, what: str) -> str:
    return (
        f"{place}: is over the limit of {most:,} {what}. Simplify the file, and keep bulk data in "
        "tables."
    )


def _check_keys(node: yaml.Node, visited: set[int]) -> None:
    """Refuse a repeated key, and keep every key as text but a plain whole number."""
    if id(node) in visited or isinstance(node, yaml.ScalarNode):
        return
    visited.add(id(node))
    lines: dict[str, int] = {}
    for child in node.value:
        if isinstance(node, yaml.MappingNode):
            key, child = child
            if isinstance(key, yaml.ScalarNode) and key.tag != _TAG + "merge":
                if key.value in lines:
                    raise yaml.MarkedYAMLError(
                        problem=f'the key "{key.value}" is already on line {lines[key.value]}',
                        problem_mark=key.start_mark,
                        note="Keep one of them.",
                    )
                lines[key.value] = key.start_mark.line + 1
                # As numbers, the keys 1.1 and 1.10 would be one, and so would 1 and true.
                if key.tag in _NOT_TEXT and not re.fullmatch(r"0|-?[1-9][0-9]*", key.value):
                    key.tag = _TAG + "str"
        _check_keys(child, visited)


def _explain(error: yaml.MarkedYAMLError, text: str, path: Path) -> str:
    number = error.problem_mark.line if error.problem_mark else 0
    line = "".join(text.split("\n")[number : number + 1]).strip()[:80]
    problem = error.problem or "is not valid YAML"
    if error.context and error.context_mark and error.context_mark.line != number:
        problem += f" ({error.context} on line {error.context_mark.line + 1})"
    if "nesting depth" in problem:  # libyaml reads ahead, and may reach its own limit before ours
        return _over_limit(f"{path}, line {number + 1}", limits.MAX_YAML_DEPTH, _NESTING)
    if "escape" in problem or "hexdecimal" in problem:
        cure = "Write a path with / or in 'single quotes'."
    elif "constructor" in problem:
        cure = "Tags that start with ! are not read; put such text in quotes."
    else:
        cure = (
            "Check the indentation, that a space follows each key's colon, and that text holding "
            '": " or starting with a symbol is in quotes.'
        )
    return f"{path}, line {number + 1}: {problem}. {error.note or cure}\n    {line}".rstrip()
