"""What a heading stands for, by its SNA code or by its words in four languages.

A heading is read strictly, when all its words are of national accounts, or loosely, when it only
holds a key word. "Export crops" is exports only loosely, which is asked only of a line that is
known to be neither a product nor an industry.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_TAX = r"tax|taxes|impots?|impuestos?|impostos?|duty|duties|droits?|derechos?|direitos?"
_VAT = r"vat|tva|iva|gst"
_TARIFF = r"tariffs?|customs?|douanes?|arancel\w*|aduan\w*"
_SUBSIDY = r"subsid\w*|subven\w*"
_PRODUCTS = r"products?|produits?|productos?|produtos?|commodit\w*"
_OUTPUT = r"outputs?|production|produccion|producao"
_IMPORTS = r"import\w*"
_EXPORTS = r"(re)?export\w*"
_TOTAL = r"(sub|sous)?total(e|es|s|is)?|totaux|ensemble|sum|suma|soma"
_SUPPLY = r"supply|resources|ressources?|oferta|recursos"
_USE = r"uses?|emplois|demand[ae]?|utiliza\w*|usos?|empleos|empregos"
_CONSUMPTION = r"consum\w*|consommations?"


def _any(*patterns: str) -> str:
    """A pattern for a text that holds each of `patterns` as whole words, in any order."""
    return "".join(rf"(?=.*\b(?:{pattern})\b)" for pattern in patterns)


# The first that fits wins.
_PHRASES = {
    "cif_fob": _any("cif|caf|c i f", "fob|fab|f o b"),
    "travel": _any(r"territorial\w*", r"correc\w+|adjust\w*|ajust\w*"),
    "visitors": _any(r"(non|no|nao) ?residente?s?"),
    "residents_abroad": _any("purchases|achats|compras|aquisicoes", r"abroad|resid\w*|exterior"),
    "taxes": _any(_TAX, _OUTPUT),
    "import_duties": f"{_any(_TAX, _IMPORTS)}(?!{_any(_PRODUCTS)})|{_any(_TARIFF)}",
    "export_taxes": _any(_TAX, _EXPORTS),
    "product_taxes": f"{_any(_TAX, _PRODUCTS)}|{_any(_VAT)}",
    "taxes ": _any(_TAX),
    "product_subsidies": _any(_SUBSIDY, _PRODUCTS),
    "subsidies": _any(_SUBSIDY),
    "margins": _any("margins?|marges?|margen(es|s)?|margem|ttm"),
    "value_added": _any(
        "value added|valeur ajoutee|valor (agregado|anadido|adicionado|acrescentado)"
        "|gva|vab|gdp|pib"
    ),
    "surplus": _any(
        r"surplus|excedente?s?|ebe|eob|deprecia\w*|amortissements?|profits"
        r"|consum\w* (of|de) (fixed )?capital|consommation de capital"
    ),
    "mixed_income": _any("mixed|mixtes?|mixtos?|misto"),
    "compensation": _any(
        r"compensation|remunera\w*|wages|salar\w*|salaires|sueldos|ordenados|labou?r"
        r"|contribu\w*|cotisations|cotizaciones"
    ),
    "stocks": _any(
        r"inventor\w*|inventarios?|stocks?|existencias|estoques?|valuables|valiosos"
        r"|obje\w+ de val\w+|cis"
    ),
    "investment": _any("fixed|fixe|fijo|fixo|gfcf|fbcf|fbkf"),
    "capital_formation": _any(r"formation|formacion|formacao|invest\w*|inversion|gcf|fbc"),
    "exports": _any(_EXPORTS),
    "imports": _any(_IMPORTS),
    "households": _any(
        "households?|menages|hogares|familias|hfce|pfce|npishs?|isbl(sm)?|isfl(sh|sf)?|ipsfl"
        r"|non ?profit|lucr\w+"
    )
    + "|"
    + _any(_CONSUMPTION, r"priv[ae]\w*|personal"),
    "government": _any(
        r"government|gobierno|governo|gouvernement|ggfce?|gfce|apu|aapp|administrations"
    )
    + "|"
    + _any(rf"administra\w+|{_CONSUMPTION}", r"publi\w+|col+ecti\w+|federal|state|local"),
    "discrepancy": _any(r"discrepanc\w*|residual|ecarts?|errors?"),
    "total_supply": _any(f"{_SUPPLY}|{_USE}", r"purchaser\w*|acquisition|comprador\w*|a\w?quisi\w+")
    + r"(?!.*\b(fina|interm))"
    + f"|{_any(_SUPPLY, 'consumidor')}",
    "intermediate": _any(r"interm[ei]d\w*"),
    "output": _any(_OUTPUT),
    "consumption": _any(_CONSUMPTION),
    "total": _any(f"{_TOTAL}|{_SUPPLY}|{_USE}"),
}
_KINDS = [(kind.strip(), re.compile(pattern)) for kind, pattern in _PHRASES.items()]

_CODES = {
    "total": r"(CPA)?TOT(AL|ADJ|CA)?|TU|TFU|TFINU|TSBP|SUPBP|P2(ADJ|PP)|TTLINTFNL|P1[123]",
    "total_supply": "TSPP|SUPPP",
    "intermediate": "P2",
    "output": "P1|OUTPUT",
    "imports": r"P7[12]?([BDUS]\d+)?|IMPO?",
    "exports": r"P6[12]?([BDUS]\d+)?|EXPO?",
    "cif_fob": r"P[67]ADJ|ADJP[67]|DP[67]A|CIFFOB",
    "residents_abroad": "OPRES|P33|DPABR|CONSABR",
    "visitors": "OPNRES|P34|CONSNONRES",
    "margins": r"OTTM|P118",
    "product_taxes": "D21([XM]D?31)?|D21[14]|TXSINTFNL",
    "foreign_taxes": "TXSIMPFNL",
    "import_duties": r"D212\d?",
    "export_taxes": "D213",
    "product_subsidies": r"D31\d?",
    "taxes": "D29([XM]D?39)?|D2([XM]?D?3)?",
    "subsidies": "D39?",
    "value_added": "B1[GB]?Q?|VALU",
    "compensation": "D1[12]?",
    "surplus": r"B2[GNB]?(A?B?3[GNB]?)?|P51C\d?|K1",
    "mixed_income": "B3[GNB]?",
    "households": "P31?S1[45](S15)?|HFCE|NPISH",
    "government": "P3[12]?S13|P32|GGFC",
    "consumption": "P3",
    "investment": "P51[GB]?|GFCF",
    "stocks": "P5[23M]|P52P53|INVNT",
    "capital_formation": "P5[GB]?",
}
_CODED = [(kind, re.compile(pattern)) for kind, pattern in _CODES.items()]

# Words that may stand in a heading of national accounts and say nothing of its kind.
_NEUTRAL = re.compile(
    r"\w|of|on|in|at|by|to|the|and|or|for|from|with|de|du|des|la|le|les|el|los|las|da|do|das|dos"
    r"|et|en|em|au|aux|sur|par|por|para|sobre|ao|aos|as|os|al|no|na|which|dont"
    r"|goods|biens|bienes|bens|servic\w*|eu|ue|euro|area|zone|intra|extra|non|member\w*|states"
    r"|countries|rest|reste|resto|world|monde|mundo|cif|caf|fob|fab|individu\w*|col+ecti\w*"
    r"|central|local|federal|state|general|geral|other|autres?|otr[oa]s?|outr[oa]s?"
    r"|market|marchande?|mercado|own|propre|propio|proprio|final\w*|finais|finaux"
)
_OF_ACCOUNTS = re.compile(
    "|".join([_TAX, _VAT, _TARIFF, _SUBSIDY, _PRODUCTS, _OUTPUT, _IMPORTS, _EXPORTS, _TOTAL])
    + f"|{_SUPPLY}|{_USE}|{_CONSUMPTION}|{_NEUTRAL.pattern}"
    r"|gross|net\w{0,3}|brut\w{0,2}|liquid\w+|less|minus|moins|menos|plus|basic\w*|base|prices?"
    r"|prix|precios?|precos?|purchase\w*|a\w?quisi\w+|comprador\w*|compras|achats|direct\w*|diret\w+"
    r"|adjust\w*|ajust\w*|correction|abroad|exterior|resid\w*|nonresid\w*|domestic\w*|territo\w+"
    r"|margins?|marges?|margen(es|s)?|margem|trad(e|ing)|transport\w{0,5}|commerc\w*|comerci\w*"
    r"|distribu\w+|value|valeur|valor(es)?|added|ajoutee|agregado|anadido|adicionado|acrescentado"
    r"|gva|vab|gdp|pib|operat\w+|operacional|surplus|excedente?s?|exploitation|explotacion"
    r"|exploracao|ebe|eob|mixed|mixtes?|mixtos?|misto|income|revenus?|ingresos?|rentas?|rendimento"
    r"|deprecia\w*|capital|fixed|fixe|fijo|fixo|compensation|employe\w+|remunera\w*|wages|salar\w*"
    r"|salaires|asalariados|sueldos|empregados|social\w*|sociais|contribu\w*|cotisations"
    r"|changes?|varia\w+|inventor\w*|inventarios?|stocks?|existencias|estoques?|valuables|valiosos"
    r"|obje\w+|disposals|cessions|gfcf|fbcf|fbkf|gcf|fbc|forma(tion|cion|cao)|invest\w*|inversion"
    r"|households?|menages|hogares|familias|hfce|pfce|npishs?|isbl(sm)?|isfl(sh|sf)?|ipsfl|profit"
    r"|institu\w+|organi[sz]ations|serving|priv[ae]\w*|personal|government|gobierno|governo"
    r"|ggfce?|gfce|apu|aapp|administra\w+|publi[cq]\w{0,3}|expenditures?|depenses?|gastos?|despesas?"
    r"|statistic\w*|estadistic\w+|discrepanc\w*|residual|ecarts?|interm[ei]d\w*|inputs?|economy"
    r"|industr(y|ies|ias)|branches|ramas|activi\w+|atividades|indirect\w*|type|tipo|consumidor"
)
_EXCEPTION = re.compile(r"\b(exc|excl\w*|excep\w*|exceto|hors|sauf|net of|liquid\w+ de)\b.*")
_PART = re.compile(r"(of which|dont|d[eo]s? (l[oa]s? )?(cual|cuales|qual|quais))\b")
_SUM = re.compile(rf"(grand |sub |sous )?({_TOTAL})\b|.*\bsub ?total\b|.* total$")


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Lower-case words with no accents, digits or marks."""
    text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return " ".join(re.findall(r"[a-z]+", text))


@lru_cache(maxsize=8192)
def coded_kind(code: str) -> str | None:
    key = re.sub(r"[^A-Z0-9]", "", code.upper())
    return next((kind for kind, pattern in _CODED if pattern.fullmatch(key)), None)


@lru_cache(maxsize=8192)
def loose_kind(text: str) -> str | None:
    words = _EXCEPTION.sub("", plain(text))
    return next((kind for kind, pattern in _KINDS if pattern.match(words)), None)


def strict_kind(cells: Sequence[str]) -> str | None:
    """Of a heading in several cells, the last of which are read, as far as they are of accounts."""
    first = len(cells)
    while first and is_of_accounts(cells[first - 1]):
        first -= 1
    return loose_kind(" ".join(cells[first:]))


@lru_cache(maxsize=8192)
def is_of_accounts(text: str) -> bool:
    words = _EXCEPTION.sub("", plain(text)).split()
    foreign = [word for word in words if not _OF_ACCOUNTS.fullmatch(word)]
    return len(foreign) <= sum(len(word) > 3 for word in words) // 5


def is_neutral(text: str) -> bool:
    """Such as "Goods" or "EU", which take their meaning from a heading above or before them."""
    return all(_NEUTRAL.fullmatch(word) for word in plain(text).split())


def is_sum(text: str) -> bool:
    return bool(_SUM.match(plain(text)))


def is_part(text: str) -> bool:
    return bool(_PART.match(plain(text)))
