"""The sections and divisions of ISIC Rev. 4, which NACE Rev. 2 and the CPA share."""

import re
from collections.abc import Sequence
from functools import lru_cache

from equisam.io.accounts.labels import Label

_SECTIONS = dict(
    zip(
        "ABCDEFGHIJKLMNOPQRSTU",
        (1, 5, 10, 35, 36, 41, 45, 49, 55, 58, 64, 68, 69, 77, 84, 85, 86, 90, 94, 97, 99),
        strict=True,
    )
)
_SHORT_NAMES = """
1 Agriculture; 2 Forestry; 3 Fishing; 5 Coal; 6 Oil and gas; 7 Metal ores; 8 Other mining;
9 Mining services; 10 Food products; 11 Beverages; 12 Tobacco products; 13 Textiles; 14 Clothing;
15 Leather; 16 Wood; 17 Paper; 18 Printing; 19 Refined petroleum; 20 Chemicals; 21 Pharmaceuticals;
22 Rubber and plastics; 23 Mineral products; 24 Basic metals; 25 Metal products; 26 Electronics;
27 Electrical equipment; 28 Machinery; 29 Motor vehicles; 30 Other transport equipment;
31 Furniture; 32 Other manufacturing; 33 Repair of machinery; 35 Electricity and gas; 36 Water;
37 Sewerage; 38 Waste; 39 Remediation; 41 Buildings; 42 Civil engineering; 43 Building trades;
45 Motor trade; 46 Wholesale trade; 47 Retail trade; 49 Land transport; 50 Water transport;
51 Air transport; 52 Warehousing; 53 Post; 55 Accommodation; 56 Restaurants; 58 Publishing;
59 Film and music; 60 Broadcasting; 61 Telecommunications; 62 Computing; 63 Information services;
64 Finance; 65 Insurance; 66 Financial auxiliaries; 68 Real estate; 69 Law and accounting;
70 Consultancy; 71 Engineering; 72 Research; 73 Advertising; 74 Other professions;
75 Veterinary services; 77 Leasing; 78 Employment services; 79 Travel agencies; 80 Security;
81 Building services; 82 Office support; 84 Public administration; 85 Education; 86 Health;
87 Residential care; 88 Social work; 90 Arts; 91 Libraries and museums; 92 Gambling; 93 Sport;
94 Associations; 95 Repair of personal goods; 96 Personal services; 97 Domestic service;
98 Households' own production; 99 International bodies
"""
_NAMES = {int(n): name for n, name in re.findall(r"(\d+) ([^;\n]+)", _SHORT_NAMES)}
_DIVISIONS = re.compile(r"([A-U]?)(\d\d)(\d|[A-Z])?(?:[-_T][A-U]?(\d\d)\d?)?")


@lru_cache(maxsize=4096)
def divisions(code: str) -> range:
    """Those that a code such as B, C10-12, CPA_A01 or D10T12 covers; none if it is not ISIC's."""
    code = re.sub(r"^(CPA|TTL)_", "", code)
    if code in _SECTIONS:
        first = _SECTIONS[code]
        return range(first, min((n for n in _SECTIONS.values() if n > first), default=100))
    found = _DIVISIONS.fullmatch(code)
    if not found or int(found[2]) not in _NAMES:
        return range(0)
    if found[1] not in ("", "D") and int(found[2]) not in divisions(found[1]):
        return range(0)
    return range(int(found[2]), int(found[4] or found[2]) + 1)


def contains(whole: str, part: str) -> bool:
    outer, inner = divisions(whole), divisions(part)
    if not (outer and inner and outer[0] <= inner[0] and inner[-1] <= outer[-1]):
        return False
    is_section = not re.search(r"\d", whole)
    return len(outer) > len(inner) or (whole != part and (is_section or part.startswith(whole)))


def is_isic(labels: Sequence[Label]) -> bool:
    """Numbers that merely count the lines hit divisions too, but also the gaps between them."""
    return len(labels) > 9 and all(divisions(label.code) for label in labels)


def named(labels: Sequence[Label]) -> list[Label]:
    """Give short names to ISIC codes that came with none."""
    if not is_isic(labels):
        return list(labels)
    return [Label(code, name or _name(divisions(code))) for code, name in labels]


def _name(covered: range) -> str:
    names = [_NAMES[number] for number in covered if number in _NAMES]
    return ", ".join(names[:3]) + (" and others" if names[3:] else "")
