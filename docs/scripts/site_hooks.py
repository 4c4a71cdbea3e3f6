"""What MkDocs needs to turn pages written for the repository into a site that works offline."""

import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.structure.files import File

from equisam.pipeline.layout import SCHEMA

_DISPLAYED = re.compile(r"^```math\n(.*?)\n```$", re.DOTALL | re.MULTILINE)
_INLINE = re.compile(r"\$`(.+?)`\$")
_formulas = []


def on_config(config):
    """Each section of the contents page is a section of the menu."""
    contents = Path(config.docs_dir, "README.md").read_text(encoding="utf-8")
    config.nav = [{"Contents": "README.md"}]
    for section in contents.split("\n## ")[1:]:
        links = re.findall(r"^\| \[(.+?)\]\(([\w-]+\.md)\)", section, re.MULTILINE)
        config.nav.append({section.partition("\n")[0]: [{name: page} for name, page in links]})
    return config


def on_files(files, config):
    schema = Path(config.docs_dir).parent / SCHEMA
    files.append(File.generated(config, schema.name, abs_src_path=str(schema)))
    return files


def on_page_markdown(markdown, **_):
    """Browsers set MathML by themselves. It is put in last, because Markdown would spoil it."""

    def set_aside(latex, display):
        _formulas.append(convert(latex, display=display))
        return f"FORMULA{len(_formulas) - 1}HERE"

    markdown = _DISPLAYED.sub(lambda found: set_aside(found[1], "block"), markdown)
    markdown = _INLINE.sub(lambda found: set_aside(found[1], "inline"), markdown)
    return markdown.replace(f"](../{SCHEMA})", f"]({Path(SCHEMA).name})")


def on_page_content(html, **_):
    return re.sub(r"FORMULA(\d+)HERE", lambda found: _formulas[int(found[1])], html)
