"""A user's block, in one file.

Its text is stored with the calibration and run from there. So every later step uses the code that
the model was built with, from any folder, and no bytecode is cached.
"""

from __future__ import annotations

import hashlib
import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import lru_cache
from inspect import isfunction
from types import ModuleType
from typing import Any

from equisam.errors import EquisamError, InputError, listing
from equisam.models.cge.block import FILE_OF, Block

_NEAR_MISS = 0.85  # "equation" and "indicator", but not a helper with a name of its own


class Extension(Block):
    def __init__(self, file: str, code: str) -> None:
        super().__init__(file)
        digest = hashlib.sha256(f"{file}\n{code}".encode()).hexdigest()[:16]
        self._module = ModuleType(f"equisam_extension_{digest}")
        sys.modules[self._module.__name__] = self._module  # dataclasses and pydantic look there
        with self._explained():
            exec(compile(code, file, "exec", dont_inherit=True), vars(self._module))
        self._require_hooks()

    def hook(self, name: str) -> Any:
        found = getattr(self._module, name, None)
        if isinstance(found, ModuleType):  # `import warnings`
            return None
        return self._explained()(found) if isfunction(found) else found

    def _require_hooks(self) -> None:
        missing = [hook for hook in FILE_OF if self.hook(hook) is None]
        for name, value in vars(self._module).items():
            own = isfunction(value) and value.__module__ == self._module.__name__
            if not own or name in FILE_OF or name.startswith("_"):
                continue
            if near := get_close_matches(name, missing, 1, _NEAR_MISS):
                raise InputError(
                    f'{self.name}, line {value.__code__.co_firstlineno}: "{name}" would never be '
                    f'called. Rename it "{near[0]}", or "_{name}" if it is a helper.'
                )
        if len(missing) == len(FILE_OF):
            usual = ("calibrate", "wedges", "equations", "indicators")
            raise InputError(f"{self.name} adds nothing. Define one of {listing(usual)}.")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn a failure into one sentence that names the user's line."""
        # Pyomo would print each error too, and warn of an equation that is replaced on purpose.
        logger = logging.getLogger("pyomo.core")
        level = logger.level
        logger.setLevel(logging.CRITICAL)
        try:
            yield
        except SyntaxError as error:
            raise InputError(f"{self.name}, line {error.lineno}: {error.msg}.") from None
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [f", line {frame.lineno}" for frame in frames if frame.filename == self.name]
            where = self.name + "".join(lines[-1:])
            if isinstance(error, EquisamError):
                error.args = (f"{where}: {error}",)
                raise
            raise InputError(f"{where}: {type(error).__name__}: {error}") from None
        finally:
            logger.setLevel(level)


load_extension = lru_cache(maxsize=32)(Extension)
