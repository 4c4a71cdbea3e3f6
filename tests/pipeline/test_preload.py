from importlib.util import find_spec

from equisam.pipeline.scheduler import preload


def test_every_module_to_import_ahead_exists():
    """A job would still run without it, so nothing else would tell that it had been renamed."""
    names = {*preload.ALWAYS, *(name for names in preload._LATE.values() for name in names)}
    assert [name for name in sorted(names) if find_spec(name.partition(":")[0]) is None] == []
