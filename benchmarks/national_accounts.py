"""From `equisam init` to the report: Brazil's supply and use tables beside Kenya's finished SAM."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from projects import peak_memory, test_data
from timing import report


def init_and_run(folder: Path, *options: object) -> tuple[float, float]:
    """The wall time of both commands, and the megabytes of their largest process."""
    started, megabytes = time.perf_counter(), 0.0
    for module, arguments, where in (
        ("equisam.cli", ["init", folder, *options], folder.parent),
        ("snakemake", ["all", "--cores", "1"], folder),
    ):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        with tempfile.TemporaryFile() as log:
            process = subprocess.Popen(command, cwd=where, stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = status
            if status:
                log.seek(0)
                sys.exit(f"{module} failed:\n{log.read()[-3000:].decode(errors='replace')}")
        megabytes = max(megabytes, usage.ru_maxrss / 1024)
    return time.perf_counter() - started, max(megabytes, peak_memory(folder)[0])


def main() -> None:
    tables = [test_data(f"national_accounts/brazil/{name}_2015.xls") for name in ("supply", "use")]
    with tempfile.TemporaryDirectory() as scratch:
        kenya, _ = init_and_run(Path(scratch, "kenya"), "--sam", test_data("sams/kenya_2019.csv"))
        options = [part for file in tables for part in ("--national-accounts", file)]
        brazil, memory = init_and_run(Path(scratch, "brazil"), *options)
    report("Brazil's tables, from `init` to report", brazil, "Kenya's SAM", kenya, 4)
    report("the same, largest process", memory, "1 GB", 1024, 1, unit="MB")


if __name__ == "__main__":
    main()
