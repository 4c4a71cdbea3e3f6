"""Accounts whose row and column have different names, as savings and investment often do."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from equisam.errors import listing
from equisam.io.matrix.subtotals import imbalance

# What each side of an account may be called, in English, French, Spanish and Portuguese.
_SIDES = {
    "capital": r"s|i|sav\w*|inv\w*|epargnes?|ahorros?|poupancas?|gfcf|fbcf|accumulation",
    "world": r"imp|imps|import\w*|exp|exps|export\w*|row|rdm",
    "government": r"gov\w*|gouv\w*|gobierno|tax|taxes|impots|impuestos|impostos",
    "": r"incomes?|receipts?|revenues?|revenus?|recettes?|ingresos?|receitas?|rendas?|expenditures?"
    r"|spending|outlays?|payments?|consumption|depenses?|consommation|gastos?|consumo|despesas?"
    r"|from|to|of|de|du|des|del|do|da|das|dos",
}


def _account(label: str) -> frozenset[str]:
    """The words of a label that stay the same on both sides of its account."""
    plain = "".join(c for c in unicodedata.normalize("NFD", label) if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())
    return frozenset(
        next((side for side, names in _SIDES.items() if re.fullmatch(names, word)), word)
        for word in words
    ) - {""}


def paired_sides(rows: Iterable[str], columns: Iterable[str]) -> dict[str, str]:
    """For rows that have no column, the column with no row that is their other side, if any."""
    sides: dict[frozenset[str], tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for number, labels in enumerate((rows, columns)):
        for label in labels:
            sides[_account(label)][number].append(label)
    return {
        down[0]: across[0]
        for words, (down, across) in sides.items()
        if words and len(down) == len(across) == 1
    }


def joint_name(row: str, column: str) -> str:
    return f"{row} / {column}" if " " in row + column else f"{row}-{column}"


def mends_balance(values: np.ndarray, joined: list[int]) -> bool:
    """Whether the matrix needs these accounts, which a memorandum line beside it would upset."""
    rest = np.setdiff1d(np.arange(len(values)), joined)
    return imbalance(values) <= imbalance(values[np.ix_(rest, rest)]) + 1e-9


def pairing_note(pairs: dict[str, str]) -> str:
    sides = "; ".join(f'row "{row}" with column "{column}"' for row, column in pairs.items())
    names = listing(joint_name(*pair) for pair in pairs.items())
    return f"Taken as the two sides of one account: {sides}. They are called {names}."
