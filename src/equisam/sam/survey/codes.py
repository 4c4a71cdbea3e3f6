"""Lists of codes, such as `{cereals: A001..A024, meat: [B*, C007], other: rest}`."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache

from equisam.errors import InputError, listing
from equisam.io.cells.grid import cell_text, loose_key
from equisam.sam.survey.files.spec import REST


def assign_codes(
    codes: Collection[str],
    lists: Mapping[str, Sequence[str]],
    labels: Mapping[str, str] | None = None,
) -> dict[str, dict[str, str]]:
    """For each code, the names that list it, each with the entry that does so.

    An entry spelt as the code wins over one that differs in case or spacing, that over a range,
    a range over a pattern, and that over `rest`. A code and its label in `labels` are the same.
    """
    exact: dict[str, dict[str, str]] = defaultdict(dict)
    loose: dict[str, dict[str, str]] = defaultdict(dict)
    tests = []
    for name, entries in lists.items():
        for entry in entries:
            exact[cell_text(entry)][name] = loose[loose_key(entry)][name] = entry
            if test := _test(cell_text(entry)):
                tests.append((name, entry, test))
    aliases = {label: code for code, label in (labels or {}).items()} | dict(labels or {})
    found = {}
    for code in codes:
        spellings = [code, *filter(None, [aliases.get(code)])]
        candidates = [
            *(exact.get(text) for text in spellings),
            *(loose.get(loose_key(text)) for text in spellings),
        ]
        if code and not any(candidates):
            matches = [(name, entry) for name, entry, test in tests if any(map(test, spellings))]
            ranges = {name: entry for name, entry in matches if "*" not in entry}
            candidates = [ranges, dict(matches), exact.get(REST)]
        found[code] = next(filter(None, candidates), {})
    return found


def name_codes(
    codes: Collection[str],
    lists: Mapping[str, Sequence[str]],
    key: str,
    labels: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """The one name of each code that has any."""
    found = assign_codes(codes, lists, labels)
    for code, names in found.items():
        if len(names) > 1:
            raise InputError(
                f'"{code}" is in two of the `{key}`: {listing(names)}. Keep it in one.'
            )
    return {code: next(iter(names)) for code, names in found.items() if names}


def _test(entry: str) -> Callable[[str], object] | None:
    if "*" in entry:
        return re.compile(".*".join(map(re.escape, entry.split("*")))).fullmatch
    ends = [end.strip() for end in entry.split("..")]
    if len(ends) != 2 or not all(ends):
        return None
    low, high = map(_parts, ends)
    if _shape(low) != _shape(high) or low > high:
        raise InputError(f'"{entry}" is no range of codes. Write it as A001..A024 or 1..12.')
    # 01..12 holds 05 but not 5, which may be another code; 1..12 holds 5 but not 05.
    padded = any(re.search(r"(?<!\d)0\d", end) for end in ends)

    def holds(code: str) -> bool:
        if len(code) not in map(len, ends) if padded else re.match(r"\D*0\d", code):
            return False
        return _shape(parts := _parts(code)) == _shape(low) and low <= parts <= high

    return holds


@lru_cache(maxsize=4096)
def _parts(code: str) -> list[str | int]:
    """Runs of digits as numbers, so that 9 comes before 10, and 1.9 before 1.10."""
    return [int(run) if run.isdecimal() else run for run in re.findall(r"\d+|\D+", code)]


def _shape(parts: list[str | int]) -> list[int]:
    return [len(part) if isinstance(part, str) else 0 for part in parts]
