"""Every benchmark in turn, as one Markdown table; or those named, as in `scale compiler`."""

import subprocess
import sys
from pathlib import Path

BENCHMARKS = [
    "balancing",
    "compiler",
    "country_model",
    "scale",
    "food_network",
    "national_accounts",
    "surveys",
    "questions",
    "workflow",
    "uncertainty",
    "fit",
    "complementarity",
    "robustness",
]


def main(names: list[str]) -> None:
    print(
        "| Work | Ours | Beside | Theirs | Ratio | Target |\n|---|--:|---|--:|--:|---|", flush=True
    )
    scripts = [Path(__file__).with_name(f"{name}.py") for name in names]
    failed = [script.stem for script in scripts if subprocess.call([sys.executable, script])]
    if failed:
        sys.exit(f"These did not finish: {', '.join(failed)}.")


if __name__ == "__main__":
    main(sys.argv[1:] or BENCHMARKS)
