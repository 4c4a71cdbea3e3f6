"""What a new study starts from: a SAM, and the lines and files that give it again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from equisam.sam.roles import Role


@dataclass(frozen=True)
class Origin:
    frame: pd.DataFrame  # the matrix that `section` gives; it need not balance
    section: str  # the YAML under `sam:`, not indented; it may have comments
    files: Mapping[str, bytes]  # by their names in raw_data/<study>/
    descriptions: Mapping[str, str] = field(default_factory=dict)
    roles: Mapping[str, Role] = field(default_factory=dict)  # of all accounts, or none to infer
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)  # replace those proposed
    tables: Mapping[str, str] = field(default_factory=dict)  # more lines under `tables:`
    units: str = ""
    notes: Sequence[str] = ()  # for the terminal
