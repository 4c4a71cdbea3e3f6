"""What a label says of its line: that it is a total, a check, or a part of another."""

import re

_WORD = (
    r"(?:totals?|totaux|totale?s|totali?|totale|totaal|totalt|totais|tot|sum|somme|suma|soma|summe"
    r"|gesamt|insgesamt|toplam|jumlah|razem|итого|всего|合计|合計|总计|總計|計|합계|المجموع|الإجمالي)"
)
_SIDE = (
    r"(?:grand|general|général|geral|rows?|col|cols|columns?|lignes?|colonnes?|filas?|columnas?|of"
    r"|receipts?|incomes?|payments?|expenditures?|outlays?|spending|all)"
)
_TOTAL = re.compile(rf"(?:sub|sous|{_SIDE})?{_WORD}{_SIDE}{{0,2}}")
_CHECK = re.compile(
    r"(?:row|col|column|balance)?(?:check|chk|diff|difference|différence|diferencia|differenz|gap"
    r"|imbalance|balance|écart|ecart|error|test|control|contrôle)s?(?:sum)?|row(?:minus)?col(?:umn)?"
)
_PART = re.compile(r"\W*(?:of which|o/w|dont|darunter|davon|de los cuales|в том числе)\b", re.I)


def inner_letters(label: str) -> str:
    """The innermost part of a label, without its punctuation or a unit in brackets."""
    inner = re.sub(r"(?<=.)\([^()]*\)$", "", label).rstrip(".").rpartition(".")[2]
    return re.sub(r"[\W_]", "", inner).casefold()


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(inner_letters(label)))


def is_check(label: str) -> bool:
    return bool(_CHECK.fullmatch(inner_letters(label)))


def is_part(label: str) -> bool:
    """Whether a line only gives a part of another, as "of which: rice" does."""
    return bool(_PART.match(label))


def mentions_total(label: str) -> bool:
    return is_total(label) or bool(re.search(r"tota[lu]|合计|合計|小计", label.casefold()))
