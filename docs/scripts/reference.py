"""Write the pages of the manual that come from the code: the study's keys, and the commands."""

import inspect
import json
from pathlib import Path

import typer

from equisam.cli import application
from equisam.io.atomic import write_json, write_text
from equisam.pipeline.layout import SCHEMA
from equisam.pipeline.study.json_schema import study_schema

ROOT = Path(__file__).parents[2]

KEYS_OPENING = f"""\
# Study keys

Every key that a study file may hold. [Studies](studies.md) explains how the file is laid out. In a
heading, `*` stands for a name that you choose, and `[]` for each entry of a list. Where a list is
expected, one value may stand alone.

This page is generated from the study's [JSON Schema](../{SCHEMA}). `equisam init` puts that
file in your project and points the study to it, so an editor with the YAML language server
completes and checks keys as you type. After an upgrade, `equisam schema --write` renews it.
"""
COMMANDS_OPENING = """\
# Commands

`snakemake` runs studies ([its targets](studies.md#running)), and `equisam` does everything else.
This page is generated from what `equisam COMMAND --help` prints.
"""
_WORDS = {"integer": "whole number", "number": "number", "boolean": "true or false"}


class KeysPage:
    """Walks the schema from the top, and gives each group of keys a table where it is first met."""

    def __init__(self, schema):
        self._definitions = schema["definitions"]
        self._paths = {}
        self._lines = [KEYS_OPENING]
        self._section(schema["allOf"][0]["$ref"], "")

    def text(self):
        return "\n".join(self._lines)

    def _section(self, reference, path):
        definition = self._defined(reference)
        self._paths.setdefault(reference, path)
        self._lines += [f"## `{path}`\n" if path else "## The top level\n"]
        if about := definition.get("description"):
            self._lines += [_one_line(about.partition("\n\n")[0]) + "\n"]
        self._lines += ["| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
        inner = []
        for name, key in definition["properties"].items():
            takes = self._takes(key, f"{path}.{name}".lstrip("."), inner)
            default = key.get("default")
            shown = "" if default in (None, "", [], {}) else f"`{json.dumps(default)}`"
            meaning = _one_line(key.get("description", ""))
            self._lines.append(f"| `{name}` | {takes} | {shown.replace(chr(34), '')} | {meaning} |")
        self._lines.append("")
        for rule in definition.get("allOf", []):
            family = rule["if"]["properties"]["family"]["const"]
            inner.append((rule["then"]["$ref"], f"{path} ({family})"))
        for reference, place in inner:
            self._section(reference, place)

    def _takes(self, form, path, inner):
        if "anyOf" in form:
            arms = (self._takes(arm, path, inner) for arm in form["anyOf"])
            kinds = list(dict.fromkeys(filter(None, arms)))
            return " or ".join(kind for kind in kinds if f"list of {kind}" not in kinds)
        if "$ref" in form:
            if "properties" not in (definition := self._defined(form["$ref"])):
                return self._takes(definition, path, inner)
            if form["$ref"] not in self._paths:
                self._paths[form["$ref"]] = path
                inner.append((form["$ref"], path))
            return f"[keys](#{_anchor(self._paths[form['$ref']])})"
        if "enum" in form or "const" in form:
            return ", ".join(f"`{choice}`" for choice in form.get("enum", [form.get("const")]))
        kind = form.get("type")
        if kind == "array":
            return f"list of {self._takes(form.get('items', {}), path + '[]', inner) or 'values'}"
        if kind == "object":
            values = form.get("additionalProperties")
            each = self._takes(values, path + ".*", inner) if isinstance(values, dict) else ""
            return f"{each or 'values'}, by name"
        return "text" if kind and "string" in kind else _WORDS.get(kind, "")

    def _defined(self, reference):
        return self._definitions[reference.rpartition("/")[2]]


def commands_page():
    lines = [COMMANDS_OPENING]
    for name, command in typer.main.get_command(application()).commands.items():
        lines += [f"## equisam {name}\n", inspect.cleandoc(command.help).replace("\b", "") + "\n"]
        lines += ["| Argument or option | Default | Meaning |", "|---|---|---|"]
        for given in command.params:
            is_option = given.param_type_name == "option"
            names = [*given.opts, *given.secondary_opts] if is_option else [given.name.upper()]
            plain = isinstance(given.default, str | int | float) and given.default is not False
            default = "required" if given.required else f"`{given.default}`" if plain else ""
            shown = ", ".join(f"`{name}`" for name in names)
            lines.append(f"| {shown} | {default} | {_one_line(given.help or '')} |")
        lines.append("")
    return "\n".join(lines)


def pages():
    return {"docs/keys.md": KeysPage(study_schema()).text(), "docs/commands.md": commands_page()}


def _one_line(text):
    return " ".join(text.split()).replace("|", "\\|")


def _anchor(heading):
    return "".join(c for c in heading.lower() if c.isalnum() or c in "_- ").replace(" ", "-")


if __name__ == "__main__":
    write_json(study_schema(), ROOT / SCHEMA)
    for path, text in pages().items():
        write_text(text, ROOT / path)
