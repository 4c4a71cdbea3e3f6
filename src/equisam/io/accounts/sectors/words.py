"""The transactions, sectors and sides of the sector accounts, by code or in four languages."""

import re
from collections.abc import Mapping, Sequence

from equisam.io.accounts.words import plain

PAID, RECEIVED = "paid", "received"

_TRANSACTIONS = {
    "B1GQ": "gross domestic product|produit interieur brut|produ\\w+ (interno|interior) bruto",
    "P1": "(output|production|produccion|producao)( at basic prices)?$",
    "P2": "(intermediate consumption|consommations? interm|consumos? interm)",
    "D1": "compensation of employees|remunera",
    "D2": "(taxes on|impots sur la|impuestos (sobre|a) la|impostos sobre a) "
    "produ\\w+ (and|et|y|e) ",
    "D212": "taxes and duties on imports|impots sur les importations",
    "D3": "(less |moins |menos )?(subsidies|subventions|subvenciones|subsidios)$",
    "B2A3G": "(gross )?(operating surplus|excedente?) .*(mixed|mixte|mixt[oa]|misto)",
    "B2G": "(gross )?operating surplus|excedente? (brut|de explo|operacional)",
    "B3G": "(gross )?mixed income|revenu mixte|(ingresos?|rentas?) mixt|rendimento misto",
    "D4": "property income|revenus de la propriete|re\\w+ (de la|da|de) propi?r?iedade?",
    "D5": "current taxes on income|impots courants|impuestos corrientes|impostos correntes",
    "D61": "(net )?social contributions( net)?$|(cotisations|cotizaciones|contribu\\w+) socia\\w+"
    "( net\\w*| liquidas)?$",
    "D62": "social benefits (other|in cash)|(prestations|prestaciones|prestacoes|beneficios) "
    "socia\\w+ (autres|en especes|distintas|exce|exclu)",
    "D7": "other current transfers$|autres transferts courants$|o\\w+ transferencias corr\\w+$",
    "D8": "(adjustment|ajustement|ajuste|ajustamento) (for|pour|por|pela) ",
    "P3": "(final consumption expenditure|depenses? de consommation finale|"
    "(gasto|despesa) (de|en) consumo final)$",
    "P5G": "(gross capital formation|formation brute de capital|forma\\w+ bruta de capital)$",
    "P6": "export\\w+ (of goods and|de biens et|de bienes y|de bens e) ",
    "P7": "import\\w+ (of goods and|de biens et|de bienes y|de bens e) ",
    "B8G": "gross savings?|savings? gross|epargne brute|ahorro bruto|poupanca bruta",
    "B12": "current external balance|solde des operations courantes|"
    "saldo .*(externo corr|corrientes)",
}
_SPELLINGS = {
    **dict.fromkeys(["B2GB3G", "B2BB3B", "B2B3G", "B2A3B", "B23G"], "B2A3G"),
    **{code[:-1] + "B": code for code in ("B2G", "B3G", "B8G", "P5G")},
    "P5": "P5G",
}
_SECTORS = {
    "S11": r"(non ?financial|non financieres|(no|nao) financ\w+)",
    "S12": r"financial (corp|inst)|financieres|financieras|financeiras",
    "S14_S15": r"(households?|menages|hogares|familias) .*(npish|non profit|isbl|isfl|lucr)",
    "S15": r"npish|non profit|isbl|isfl|lucr",
    "S14": r"households?|menages|hogares|familias",
    "S13": r"government|administra\w+ publi|gobierno|governo",
    "S2": r"rest of the world|reste du monde|resto d\w+ mundo",
    "S1": r"(total|whole|national) economy|economie (totale|nationale)|economia (total|nacional)"
    r"|total d\w* (la |l )?economi",
}
_SIDES = {
    PAID: r"\b(uses|paid|payable|emplois|empleos|usos|empregos|verses?|pagad\w+|pag[oa]s?)\b",
    RECEIVED: r"\b(resources|receiv(ed|able)|ressources|recursos|recus?|rec[ei]bid\w+)\b",
}
SIDE_CODES = {"PAID": PAID, "D": PAID, "RECV": RECEIVED, "C": RECEIVED}
TRANSACTIONS = tuple(_TRANSACTIONS)
SECTORS = tuple(_SECTORS)


def _key(code: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", code.upper())


def _by_words(patterns: Mapping[str, str], text: str) -> str | None:
    return next((code for code, p in patterns.items() if re.search(p, plain(text))), None)


def transaction(cells: Sequence[str]) -> str | None:
    """A line with a code is known by it alone: D41 is not D4, whatever words they share."""
    for cell in cells:
        if found := re.match(r"[BDP]\.?\d\S*(\s*[+/]\s*B\.?3\S*)?", cell):
            code = _SPELLINGS.get(_key(found[0]), _key(found[0]))
            return code if code in _TRANSACTIONS else None
    words = re.sub("|".join(_SIDES.values()), "", plain(" ".join(cells))).strip()
    if re.search(r"\bnet\w*$|^net (?!social)|liquid[oa]$", words) and "social" not in words:
        return None
    return next((code for code, p in _TRANSACTIONS.items() if re.match(p, words)), None)


def sector(text: str) -> str | None:
    if codes := re.findall(r"\bS\.?[12]\w*", text):
        key = _key("".join(codes))
        return {"S14S15": "S14_S15", "S1M": "S14_S15"}.get(key, key if key in _SECTORS else None)
    return _by_words(_SECTORS, text)


def side(text: str) -> str | None:
    found = [name for name, pattern in _SIDES.items() if re.search(pattern, plain(text))]
    return found[0] if len(found) == 1 else None
