"""As much of Word's format (ECMA-376) as a brief needs: styled text, tables and a picture.

python-docx takes longer to load and fill tables than the whole report takes to write. The tests
read these files with it.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple

TEXT_WIDTH = 10_200  # twentieths of a point, on A4
_EMU = 9525  # in a pixel
_SET_IN = '<w:ind w:left="140"/>'  # for text that follows a column of numbers
_NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Run(NamedTuple):
    text: str
    bold: bool = False
    color: str = ""
    raised: bool = False


Text = str | Sequence[str | Run]


class Document:
    def __init__(self, title: str, header: str) -> None:
        self._slots = {"title": _escaped(title), "header": _runs(header)}
        self._body: list[str] = []
        self._picture = b""

    def paragraph(self, text: Text, style: str = "Normal", new_page: bool = False) -> None:
        if text:
            self._body.append(_paragraph(text, style, "<w:pageBreakBefore/>" * new_page))

    def table(
        self,
        head: Sequence[Text],
        rows: Iterable[Sequence[Text]],
        shares: Sequence[float],
        texts: Sequence[int] = (0,),
    ) -> None:
        """`shares` are the columns' relative widths, and all but those in `texts` hold numbers.

        A row of one cell spans the table.
        """
        widths = [round(TEXT_WIDTH * share / sum(shares)) for share in shares]
        starts = [
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr><w:p><w:pPr><w:pStyle '
            f'w:val="{"TableText" if n in texts else "TableNumber"}"/>'
            f"{_SET_IN * (n > 0 and n in texts)}</w:pPr>"
            for n, width in enumerate(widths)
        ]

        def line(cells: Sequence[Text], properties: str = "") -> str:
            if len(cells) == 1:
                span = f'<w:tcPr><w:gridSpan w:val="{len(widths)}"/></w:tcPr>'
                inside = f"<w:tc>{span}{_paragraph(cells[0], 'TableText', '<w:keepNext/>')}</w:tc>"
            else:
                pairs = zip(starts, cells, strict=True)
                inside = "".join(f"{start}{_runs(cell)}</w:p></w:tc>" for start, cell in pairs)
            return f"<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr>{inside}</w:tr>"

        self._body += [
            '<w:tbl><w:tblPr><w:tblStyle w:val="Results"/>'
            f'<w:tblW w:w="{TEXT_WIDTH}" w:type="dxa"/>'
            '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0020" w:firstRow="1"/></w:tblPr>',
            "<w:tblGrid>",
            *(f'<w:gridCol w:w="{width}"/>' for width in widths),
            "</w:tblGrid>",
            line(head, "<w:tblHeader/>"),
            *map(line, rows),
            # Word joins two tables that have no paragraph between them.
            '</w:tbl><w:p><w:pPr><w:pStyle w:val="Gap"/></w:pPr></w:p>',
        ]

    def picture(self, png: bytes, width: float, height: float, description: str) -> None:
        """The document's one picture; its size is in pixels."""
        self._picture = png
        size = f'cx="{round(_EMU * width)}" cy="{round(_EMU * height)}"'
        self._body.append(_part("picture.xml", size=size, description=_escaped(description)))

    def file(self) -> bytes:
        """Equal contents give equal bytes."""
        parts = {
            "[Content_Types].xml": _part("types.xml"),
            "_rels/.rels": _part("package.rels"),
            "docProps/core.xml": _part("core.xml", **self._slots),
            "word/document.xml": _part("document.xml", body="".join(self._body)),
            "word/_rels/document.xml.rels": _part(
                "document.rels", picture=_part("picture.rels") * bool(self._picture)
            ),
            "word/styles.xml": _part("styles.xml"),
            "word/settings.xml": _part("settings.xml"),
            "word/header.xml": _part("header.xml", **self._slots),
        }
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as package:
            for name, content in parts.items():
                package.writestr(_entry(name), content, zipfile.ZIP_DEFLATED, 3)
            if self._picture:
                package.writestr(_entry("word/media/chart.png"), self._picture)
        return file.getvalue()


def _entry(name: str) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)
    entry.create_system = 0  # or the bytes would differ between Windows and Linux
    return entry


def _part(name: str, **slots: str) -> str:
    return (
        files("equisam.report.word").joinpath("templates", name).read_text("utf-8").format(**slots)
    )


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def _paragraph(text: Text, style: str, properties: str) -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{_runs(text)}</w:p>'


def _runs(text: Text) -> str:
    if isinstance(text, str):
        return f'<w:r><w:t xml:space="preserve">{_escaped(text)}</w:t></w:r>'
    return "".join(_runs(run) if isinstance(run, str) else _styled(run) for run in text if run)


def _styled(run: Run) -> str:
    look = "<w:b/>" * run.bold + f'<w:color w:val="{run.color[1:]}"/>' * bool(run.color)
    look += '<w:vertAlign w:val="superscript"/>' * run.raised
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{_escaped(run.text)}</w:t></w:r>'
