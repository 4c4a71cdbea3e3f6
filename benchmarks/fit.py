"""A cold run of the fitted Egypt study, beside one of the study that it extends."""

import argparse
import tempfile
from pathlib import Path

from projects import REPOSITORY, copy_project, snakemake
from timing import report


def main(scratch: Path, cores: int, release: Path | None) -> None:
    plain = copy_project(scratch / "plain", release or REPOSITORY)
    python = release / ".venv/bin/python" if release else None
    unfitted = snakemake(plain, "egypt", cores=cores, python=python)
    fitted = snakemake(copy_project(scratch / "fitted"), "egypt_fitted", cores=cores)
    beside = "a cold `snakemake egypt`" + (" of the release" if release else "")
    report("A cold `snakemake egypt_fitted`", fitted, beside, unfitted, 5 if release else None)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--release", type=Path, help="a checkout with its own .venv, to compare")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), options.cores, options.release)
