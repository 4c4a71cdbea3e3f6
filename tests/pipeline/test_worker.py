"""Jobs in their processes, with no Snakemake."""

import signal

import pandas as pd
import pytest

from equisam.errors import EquisamError
from equisam.pipeline import load_study
from equisam.pipeline.scheduler.launch import launch
from equisam.pipeline.scheduler.plan import plan_study
from equisam.pipeline.scheduler.worker import Workers


def jobs_of(folder):
    jobs = plan_study(load_study("market", folder.root), {}, uncertainty=False)
    return {job.label: job for job in jobs}


def test_tables_share_a_process_but_no_record_shows_anothers_code(folder):
    totals = pd.read_csv(folder / "raw_data/market/totals.csv")
    totals.to_excel(folder / "raw_data/market/totals.xlsx", index=False)
    folder.edit("workflow/studies/market.yaml", "totals.csv", "totals.xlsx")
    jobs, workers = jobs_of(folder), Workers(folder.root)
    plain, workbook = jobs["ingest_table paper"], jobs["ingest_table totals"]
    first = workers.take(plain.step)
    workers.keep(plain.step, first)

    launch(plain, folder.root, workers, print)
    record = (folder / plain.record).read_bytes()
    assert workers.take(plain.step) is first
    workers.keep(plain.step, first)

    launch(workbook, folder.root, workers, print)
    launch(plain, folder.root, workers, print)
    assert b"calamine" in (folder / workbook.record).read_bytes()
    assert (folder / plain.record).read_bytes() == record and b"calamine" not in record


def test_a_crash_is_told_with_what_the_job_printed(folder):
    folder.edit("market.py", "class Settings", "print('so far', end='')\n1 / 0\nclass Settings")
    job = jobs_of(folder)["calibrate_model"]
    with pytest.raises(EquisamError, match=r"(?s)exit code 1.*market.py.*ZeroDivisionError"):
        launch(job, folder.root, Workers(folder.root), print)
    assert "so far" in (folder / job.log).read_text(encoding="utf-8")
    assert not (folder / job.record).exists()


@pytest.fixture
def interruptible():
    """Tests that a shell starts in the background ignore Ctrl-C, and so would their workers."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_an_interrupted_job_leaves_no_traceback(folder, interruptible):
    interrupt = "import signal\nsignal.raise_signal(signal.SIGINT)\n"
    folder.edit("market.py", "class Settings", f"{interrupt}class Settings")
    job = jobs_of(folder)["calibrate_model"]
    with pytest.raises(EquisamError, match=r"^market: calibrate_model was interrupted[^\n]*$"):
        launch(job, folder.root, Workers(folder.root), print)
