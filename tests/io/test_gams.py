"""SAMs in GAMS text."""

import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.io import read_matrix

GAMS = """* A comment; with a semicolon
$onText
Table old(i,j)
$offText
Table elasticity(i,*)
       sigma
a      2 ;

TABLE flows(i,j) "in millions; 2019"
           a      'b c'
a                  12.5
'b c'      3
d        9.5        EPS
  +        d
a       -0.5
'b c'     10
;
"""
FLOWS = pd.DataFrame([[0, 12.5, -0.5], [3, 0, 10], [9.5, 0, 0]], *[["a", "b c", "d"]] * 2)


@pytest.mark.parametrize(
    "text",
    [
        GAMS,
        GAMS.replace("\n", "\r\n"),
        GAMS.partition('2019"\n')[2],
        "Table s(i,j)\n$onDelim\n,a,'b c',d\na,,12.5,-0.5\n'b c',3,,10\nd,9.5,,\n$offDelim\n;",
        "Parameter s(*,*) 'a/b' /\n'a'.'b c' 12.5, a.d -0.5\n'b c'.a 3\n'b c' . d 10\nd.a 9.5 /;",
    ],
)
def test_gams_text(same, save, text):
    same(read_matrix(save(text, "data.inc")), FLOWS)


def test_an_accent_stored_apart_does_not_shift_the_columns(same, save):
    text = GAMS.replace("\nd ", "\né ").replace("+        d", "+        e\u0301")
    same(read_matrix(save(text, "data.inc")), FLOWS.rename(index={"d": "é"}, columns={"d": "é"}))


def test_gams_faults_are_named(same, save):
    with pytest.raises(InputError, match=r'line 12: "3" stands under 0 headings'):
        read_matrix(save(GAMS.replace("      3", "         3"), "data.gms"))
    with pytest.raises(InputError, match=r'line 13.*"NA" is not a number'):
        read_matrix(save(GAMS.replace("EPS", " NA"), "data.gms"))
    two = save(
        GAMS + GAMS[GAMS.index("TABLE") :].replace("flows", "new").replace("3", "4"), "two.gms"
    )
    with pytest.raises(InputError, match="--symbol"):
        read_matrix(two)
    same(read_matrix(two, symbol="FLOWS"), FLOWS)


def test_gdx_without_the_extra_says_how_to_get_it(save, monkeypatch):
    monkeypatch.setattr("equisam.io.matrix.gdx.find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"equisam\[gdx\]"):
        read_matrix(save(b"\x02\x34{\x07GAMSGDX\x07", "sam.gdx"))


def changed(**cells):
    frame = FLOWS.copy()
    for (row, column), value in cells.items():
        frame.loc[row, column] = value
    return frame


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        (
            "flows('A',\"d\") = 25;\nflows('d','a') =\n flows('a','d') - 2*1.5;",
            changed(ad=25, da=22),
        ),
        ("alias (j,k);\nFlows(i,k) = flows(i,k) / 1000;", FLOWS / 1000),
        ("$onMulti\ntable flows(i,j)\n   a  d\nd  7\na     8;", changed(da=7, ad=8)),
        ("$onMultiR\n" + GAMS[GAMS.index("TABLE") :].replace("9.5", "1.5"), changed(da=1.5)),
        ("x(i)$(flows(i,'a') = 0) = flows(i,'d');\n$exit\nflows('a','d') = 1;", FLOWS),
    ],
)
def test_later_statements_are_applied(same, save, later, expected):
    same(read_matrix(save(GAMS + later, "data.gms")), expected)


@pytest.mark.parametrize(
    "later",
    [
        "flows(i,j) = flows(j,i);",
        "flows(crops,j) = flows(crops,j) * 2;",
        "flows(i,j)$(flows(i,j) < 0) = 0;",
        "flows('a','d') = 1; loop(t, flows('a','d') = 2);",
        "flows('a','d') = sum(i, flows(i,'a'));",
        "flows('a','d') = 1/0;",
        "execute_load 'new.gdx', flows;",
        "$include mend.gms",
    ],
)
def test_statements_that_need_gams_are_named(same, save, later):
    same(read := read_matrix(save(GAMS + later, "data.gms")), FLOWS)
    assert "were not run (lines 18)" in read.notes[0]


def test_figures_given_twice_or_cut_short_are_refused(save):
    with pytest.raises(InputError, match=r"line 18: flows already has its figures on line 9"):
        read_matrix(save(GAMS + GAMS[GAMS.index("TABLE") :], "data.gms"))
    with pytest.raises(InputError, match=r"line 2: expected `row.column value`"):
        read_matrix(save("Parameter s(*,*) / a.b 1, b.a 1\n c 4, a.c 4 /;", "data.gms"))
