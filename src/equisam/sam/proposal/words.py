"""What an account's label and description suggest, in English, French, Spanish and Portuguese."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

# A hint names roles, or those kinds of `profiles` that are no roles, or "investment" for a part of
# fixed investment that has its own account.
Meanings = tuple[str, ...]

_INDIRECT = ("sales_tax", "activity_tax")
_VAT = (*_INDIRECT, "value_added_tax")
_ANY_TAX = (*_INDIRECT, "import_tax", "export_tax", "direct_tax")
_MAKER, _GOOD = ("activity", "sector"), ("commodity", "sector")
_CAPITAL = ("capital", "savings_investment")

_TAX = (
    r"\w*tax(es|e|as?|ation)?|dut(y|ies)|impots?|impuestos?|impostos?|lev(y|ies)|droits?|tributos?"
    r"|imp(?= (in)?dire)"
)
_MARGIN = r"margins?|marges?|marge[nm](es|s)?|transactions? costs?"
_INVESTMENT = (
    r"invest(ments?|issements?|imentos?|ors?)|inversion(es)?|capital formation|gfcf|fb[ck]f"
)
_PUBLIC = r"public[oa]?|publique|gov\w*|private?|privee?|privad[oa]"
# The first line whose patterns all match counts.
_WORDS: list[tuple[Meanings, tuple[str, ...]]] = [
    (_MAKER, (r"^(activit|actividad|atividade|industry|industries|branche)\w*(?! tax)",)),
    (_GOOD, (r"^(commodit\w+|products?|produits?|productos?|produtos?)(?! tax)",)),
    (("import_tax",), (r"tarr?iff?s?|customs|douanes?|arancel(es)?|tarifas?",)),
    (("import_tax",), (_TAX, r"import\w*")),
    (("export_tax",), (_TAX, r"export\w*")),
    (("direct_tax",), (_TAX, r"dire(c|c?t[oe]?s?)|income|personal|corporate|revenus?|ren[td]a")),
    (("activity_tax",), (_TAX, r"activi[td]\w+|produ(ction|cers?|ccion|cao)|output|payroll")),
    (("sales_tax",), (_TAX, r"sales?|produ(ct|it|cto|to)s?|commodit\w+|cons[uo]m\w+|vent[ea]s?")),
    (_VAT, (r"vat|tva|iva|value added tax",)),
    (("sales_tax",), (r"excises?|accises?|icms|gst",)),
    (("activity_tax", "direct_tax"), (_TAX, r"factors?|labou?r|capital|land")),
    (_INDIRECT, (_TAX, r"indire\w+")),
    (_INDIRECT, (r"impindire\w*",)),
    (_ANY_TAX, (r"tax(es|e|ation)?|dut(y|ies)|impots?|impuestos?|impostos?|lev(y|ies)",)),
    (("direct_tax",), (r"social (security )?contributions?|cotisations|irpf|isr",)),
    (("transfer_subsidy",), (r"subsid\w+", r"ration\w*|leak\w*|transfers?")),
    (("price_subsidy", "transfer_subsidy", *_ANY_TAX), (r"subsid\w+|subventions?",)),
    (("import_margin",), (_MARGIN, r"import\w*")),
    (("export_margin",), (_MARGIN, r"export\w*")),
    (("domestic_margin",), (_MARGIN, r"domestic")),
    (("margin",), (_MARGIN,)),
    # "Government services", "Capital goods" and "Land transport" are industries.
    (
        (*_MAKER, "commodity"),
        (
            r"servi(ce|cio|co)s?|transport\w*|equipment|goods|machinery|appliances|banking|insurance",
        ),
    ),
    (("stock_change",), (r"stocks?|inventor(y|ies)|inventarios?|existencias|estoques?",)),
    (("depreciation",), (r"deprecia\w+|amortissements?|consumption of fixed capital",)),
    (("investment", "savings_investment"), (_INVESTMENT, _PUBLIC)),
    (("savings_investment",), (_INVESTMENT,)),
    (
        ("savings_investment",),
        (r"savings?|capital acc\w*|(compte|cuenta|conta) (de )?capital|ac+umula\w+|epargne",),
    ),
    (("savings_investment",), (r"ahorros?|poupanca",)),
    (("rest_of_world",), (r"world|foreign|abroad|monde|mundo|exterior|exterieur|externo",)),
    (("nonprofit", "household"), (r"npish\w*|non ?profits?|isbl(sm)?|isfls[hf]|ngos?",)),
    (("regional_household", "household"), (r"regional households?",)),
    (("household",), (r"house?holds?|menages?|hogar\w*|familias?|consumers?",)),
    (("enterprise",), (r"ent(er|re)prises?|firm[se]?s?|corporations?|compan(y|ies)|empresas?",)),
    (("enterprise",), (r"societes?|sociedades?",)),
    (("government",), (r"government|gouvernement|gobierno|governo|etat|estado|\w*gob|apu",)),
    (("government",), (r"administra\w+ publi\w+",)),
    (("labor",), (r"labou?r|wages?|workers?|employees|(un|semi)?skilled|travail|traba(j|lh)o",)),
    (("labor",), (r"salaires?|salarios?|remunera\w+",)),
    (("land",), (r"land|terres?|tierra|terra",)),
    (("capital", "land"), (r"natural resources?|ressources naturelles|recursos natura\w+",)),
    (("capital", "labor"), (r"mixed income|revenu mixte|ingreso mixto|rendimento misto",)),
    (_CAPITAL, (r"capital|operating surplus|excedent\w*",)),
    (("rest_of_world",), (r"^(imports?|exports?|imports? exports?|exports? imports?)$",)),
]

_T = r" ?ta?x"
# The codes of IFPRI, PEP, GTAP, the World Bank's models and the textbooks, as parts of a label.
_CODES: list[tuple[Meanings, str]] = [
    (("import_tax",), rf"(m|imp){_T}|tar|trf|t ?m|tax ?imp|tmm\w*"),
    (("export_tax",), rf"(e|exp){_T}|tix|tax ?exp|tee\w*|^te$"),
    (("export_tax", "sales_tax"), rf"x{_T}"),  # an excise in some of IFPRI's SAMs
    (("direct_tax",), rf"([dy]|dir|ins|inc|hh){_T}|t[dy]|tax ?dir"),
    (("direct_tax", "activity_tax"), rf"f(ac)?{_T}"),
    (("activity_tax",), rf"(a|act|p|prd|pro|prod){_T}|tax ?act|ti[pwk]|^t[kl]$"),
    (("sales_tax",), rf"(s|c|com|sal|exc){_T}|tax ?com|^tc$|tic"),
    (_VAT, rf"(v|va|vat){_T}|svat|vat[a-z]"),
    (_INDIRECT, rf"(i|ind){_T}|idt|ti|t ind"),
    (("import_tax", "sales_tax"), rf"t{_T}"),
    (_ANY_TAX, rf"\w+{_T}|tax\w+|tx"),
    (("import_margin",), r"tr(ns)?c ?m|trm"),
    (("export_margin",), r"tr(ns)?c ?e|tre"),
    (("domestic_margin",), r"tr(ns)?c ?d|trd"),
    (("margin", "rest_of_world"), r"trdmg|ttm"),  # GTAP's sales to international transport
    (("margin",), r"tr(ns)?c|marg|mrg"),
    (("stock_change",), r"[dv]?stk|dstock|stb"),
    (("depreciation",), r"depr\w?|vdep|cfc"),
    (("investment",), r"[gp] i|g ?inv|inv ?(g|gov|pub|p|prv|priv)|gin|cgds"),
    (("savings_investment",), r"s ?i|inv|(inv)?sav(inv|e)?|cap ?acc(t|ount)?|kap"),
    (("rest_of_world",), r"row|rdm|rdw|ext|^(imp|exp|imp exp|exp imp)$"),
    (("regional_household",), r"reg ?(hh|hous\w*|y)"),
    (("household",), r"hh\w*|hoh|hou|h(rur|urb)\w*|h[ru][pr]|men|hog|privhh|priv"),
    (("enterprise",), r"entr?|corp"),
    (("government",), r"govt?|gvt"),
    (("labor",), r"f?lab\w*|\w*sk ?lab|(un)?skil+|^l(?= )|^l$"),
    (("land",), r"f?la?nd\w*"),
    (("capital", "land"), r"nat(l?res|rs)"),
    (_CAPITAL, r"f?cap\w*|^k(?= )|^k$"),
]
_PREFIXES = {"a": "activity", "c": "commodity", "h": "household"}
_PEP_SETS = {"j": "activity", "i": "commodity", "x": "commodity"}


@dataclass(frozen=True)
class Hint:
    meanings: Meanings = ()
    evidence: str = ""
    strong: bool = False


def hints(labels: Sequence[str], descriptions: Mapping[str, str]) -> dict[str, Hint]:
    found = {label: hint(label, descriptions.get(label, "")) for label in labels}
    # PEP names the tax on a factor's use after the factor: AG.SK for L.SK.
    factors = {stem(label): label for label in labels if label[:2].upper() in ("L.", "K.")}
    for label in labels:
        if label[:3].upper() == "AG." and (factor := factors.get(stem(label))):
            evidence = f'it is named after the factor "{factor}"'
            found[label] = Hint(("activity_tax", "factor_tax"), evidence, strong=True)
    return found


def hint(label: str, description: str = "") -> Hint:
    """A hint only nudges: "cler" may be clerks and "CAP" the capital account."""
    for source, text in (("description", plain_words(description)), ("label", plain_words(label))):
        for meanings, patterns in _WORDS:
            found = [re.search(rf"\b({pattern})\b", text) for pattern in patterns]
            if all(found):
                in_order = sorted(filter(None, found), key=lambda match: match.start())
                words = " ".join(match[0] for match in in_order)
                return Hint(meanings, f'its {source} says "{words}"', strong=True)
    text = plain_words(label)
    if label[1:2] == "." and text[:1] in _PEP_SETS:
        return Hint((_PEP_SETS[text[0]],))
    for meanings, pattern in _CODES:
        if match := re.search(rf"\b({pattern})\b", text):
            return Hint(meanings, f'"{match[0]}" is a usual code for it', strong=True)
    return Hint((_PREFIXES[text[0]],)) if text[:1] in _PREFIXES else Hint()


def stem(label: str) -> str:
    """A label without its prefix."""
    return re.sub(r"^[^\W_]+[._ -]+", "", label).casefold()


def plain_words(text: str) -> str:
    """Lower-case words without accents, digits or punctuation."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", str(text))
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z]+", letters.lower()))
