"""Jobs in their processes, with no Snakemake."""

import signal
from contextlib import closing

import pandas as pd
import pytest

from equisam.errors import EquisamError
from equisam.pipeline import load_study
from equisam.pipeline.scheduler.launch import launch
from equisam.pipeline.scheduler.plan import plan_study
from equisam.pipeline.scheduler.worker import CAN_FORK, Workers

pytestmark = pytest.mark.windows


def run(folder, *labels, fork=CAN_FORK):
    jobs = plan_study(load_study("market", folder.root), {}, uncertainty=False)
    by_label = {job.label: job for job in jobs}
    with closing(Workers(folder.root, fork=fork)) as workers:
        workers.start()
        for label in labels:
            launch(by_label[label], folder.root, workers, print, force=True)


@pytest.mark.parametrize("fork", sorted({False, CAN_FORK}))
def test_a_record_shows_the_code_of_its_job_whatever_ran_before(folder, fork):
    totals = pd.read_csv(folder / "raw_data/market/totals.csv")
    totals.to_excel(folder / "raw_data/market/totals.xlsx", index=False)
    folder.edit("workflow/studies/market.yaml", "totals.csv", "totals.xlsx")
    plain, workbook = (
        folder / f"results/market/records/ingest_table.{name}.json" for name in ("paper", "totals")
    )
    run(folder, "ingest_table paper", fork=False)
    alone = plain.read_bytes()
    run(folder, "ingest_table totals", "assemble_sam", "ingest_table paper", fork=fork)
    assert b"calamine" in workbook.read_bytes() and b"calamine" not in alone
    assert plain.read_bytes() == alone and b"equisam:io/tables/sources.py" in alone


def test_a_crash_is_told_with_its_traceback_and_what_it_printed_is_logged(folder):
    folder.edit("market.py", "class Settings", "print('so far', end='')\n1 / 0\nclass Settings")
    with pytest.raises(EquisamError, match=r"(?s)calibrate_model stopped.*market.py.*ZeroDivision"):
        run(folder, "calibrate_model")
    assert "so far" in (folder / "logs/market/calibrate_model.log").read_text(encoding="utf-8")
    assert not (folder / "results/market/records/calibrate_model.json").exists()


def test_a_process_that_dies_without_a_word_is_told(folder):
    folder.edit("market.py", "class Settings", "import os\nos._exit(3)\nclass Settings")
    with pytest.raises(EquisamError, match="calibrate_model ended before it had finished"):
        run(folder, "calibrate_model")


@pytest.fixture
def interruptible():
    """Tests that a shell starts in the background ignore Ctrl-C, and so would their workers."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_an_interrupted_job_leaves_no_traceback(folder, interruptible):
    interrupt = "import signal\nsignal.raise_signal(signal.SIGINT)\n"
    folder.edit("market.py", "class Settings", f"{interrupt}class Settings")
    with pytest.raises(EquisamError, match=r"^market: calibrate_model was interrupted[^\n]*$"):
        run(folder, "calibrate_model")
