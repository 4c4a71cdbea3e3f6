"""The Word brief, as another library reads it, and the notice that a fitted study carries."""

import io

import docx
import pandas as pd

from equisam.report import IndexEntry, Report, render_figures, render_index, render_tables


def read(report):
    return docx.Document(io.BytesIO(report.brief()))


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def test_the_brief_has_the_question_the_chart_and_real_tables(economy_report):
    report = economy_report(scenarios=2, title="Tariffs", report={"question": "Who pays?"})
    brief = read(report)
    opening = [(paragraph.style.name, paragraph.text) for paragraph in brief.paragraphs[:2]]
    assert opening == [("Title", "Tariffs"), ("Subtitle", "Who pays?")]
    head, first, second = cells(brief.tables[0])
    assert head[:2] == ["Scenario", "Real GDP (change)"]
    assert first[:3] == ["■ Reform 1", "+1.00%", "+2.00%"] and second[-1] == "+2.40%"
    chip = brief.tables[0].cell(2, 0).paragraphs[0].runs[0]
    assert f"#{chip.font.color.rgb}".lower() == report.colors["reform_2"]
    assert len(brief.inline_shapes) == 1
    assert any("direct taxes rise by 2.40% of GDP" in p.text for p in brief.paragraphs)
    assert report.brief() == report.brief()


def test_a_wide_table_is_cut_to_the_page_and_loses_no_column(economy_report):
    tables = {"t": {"rows": {"indicator": "macro", "item": "gdp"}}}
    brief = read(economy_report(scenarios=30, report={"tables": tables}))
    parts = [cells(table)[1][1:] for table in brief.tables[-4:]]
    assert [text for part in parts for text in part][1:] == [f"{n}.00" for n in range(1, 31)]


def test_awkward_names_stay_text(awkward, make_spec):
    names = list(awkward.sam.prior.index)
    brief = read(Report(make_spec(summary="{body} \x07 &amp;"), awkward))
    assert brief.core_properties.title == names[0]
    assert [row[0] for row in cells(brief.tables[-1])[1:]] == names
    assert "{body}   &amp;" in [paragraph.text for paragraph in brief.paragraphs]


def test_a_fitted_study_says_so_everywhere(economy_report):
    figures = {"figures": {"f": {"kind": "bars", "indicator": "output"}}, "formats": "svg"}
    fit = {"scores": pd.DataFrame({"use": ["held out"], "error_after": [0.123]})}
    fit["inputs"] = pd.DataFrame({"item": ["seen", "unseen"], "informed": [0.5, 0.001]})
    report = economy_report(fitted_to="a paper", fit=fit, report=figures)
    files = render_tables(report.spec, report.study) | render_figures(report.spec, report.study)
    texts = [content.decode() for name, content in files.items() if not name.endswith("xlsx")]
    texts += [
        report.page(),
        report.chart().decode(),
        render_index([IndexEntry("a", fitted_to="a paper")]),
    ]
    texts.append(read(report).sections[0].header.paragraphs[0].text)
    assert all("Fitted to a paper." in text for text in texts)
    assert "0.123" in report.page() and "say nothing about <small>1 row" in report.page()
    assert economy_report(fitted_to='"}</style><b>').page().count("</style>") == 1
