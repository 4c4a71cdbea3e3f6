"""The workflow through Slurm gives the files that it gives on one machine."""

import shutil
import subprocess
import sys

import pytest
import yaml

pytestmark = pytest.mark.slurm

# This Slurm keeps no accounts, and its jobs are too short for the plugin's usual pause.
ON_SLURM = [
    *("--workflow-profile", "profiles/slurm"),
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
]


def copy_project(repository, data, folder):
    for name in ("workflow", "raw_data"):
        shutil.copytree(data / name, folder / name)
    for name in ("rules", "profiles"):
        shutil.copytree(repository / name, folder / name)
    for file in (repository / "Snakefile", *data.glob("*.py")):
        shutil.copy(file, folder)
    return folder


def call(slurm, project, module, *arguments, fails=False):
    done = subprocess.run(
        [sys.executable, "-m", module, *arguments],
        cwd=project,
        env=slurm.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=3000,
    )
    assert (done.returncode != 0) == fails, done.stdout
    return done.stdout


def results(project):
    """Every generated file but the manifest and its record, which hold the time."""
    return {
        file.relative_to(project).as_posix(): file.read_bytes()
        for top in ("processed", "models", "results")
        for file in project.glob(f"{top}/[!.]*/**/*")
        if file.is_file() and "manifest" not in file.name
    }


def test_egypt_and_its_draws_equal_the_local_ones(slurm, repository, tmp_path):
    local, remote = (copy_project(repository, repository, tmp_path / n) for n in ("here", "there"))
    for project in (local, remote):
        file = project / "workflow/studies/egypt.yaml"
        study = yaml.safe_load(file.read_bytes())
        study.setdefault("uncertainty", {}).update(draws=12, chunk=4)
        file.write_text(yaml.safe_dump(study), encoding="utf-8")
    before = len(slurm.finished_jobs())
    call(slurm, remote, "snakemake", "egypt_uncertainty", *ON_SLURM)
    call(slurm, local, "snakemake", "egypt_uncertainty")

    here, there = results(local), results(remote)
    assert "results/egypt/uncertainty/intervals.csv" in there
    assert [path for path in here | there if here.get(path) != there.get(path)] == []
    call(slurm, remote, "equisam.cli", "verify")
    assert "Nothing to be done" in call(slurm, remote, "snakemake", "egypt_uncertainty", *ON_SLURM)

    submitted = slurm.finished_jobs()[before:]
    assert {job["JobState"] for job in submitted} == {"COMPLETED"}
    # Over fifty jobs of the workflow: three chunks, three groups, and a few that join no group.
    assert 6 <= len(submitted) <= 10
    assert sum(job["TimeLimit"] == "60" for job in submitted) >= 3


def test_a_failure_on_a_node_is_explained_and_a_correction_is_run(slurm, repository, tmp_path):
    project = copy_project(repository, repository / "tests/pipeline/fixture", tmp_path)
    study = project / "workflow/studies/market.yaml"
    text = study.read_text(encoding="utf-8")
    call(slurm, project, "snakemake", "market")
    before = results(project)

    study.write_text(text.replace("items: grain", "items: grian"), encoding="utf-8")
    output = call(slurm, project, "snakemake", "market", *ON_SLURM, fails=True)
    assert 'Did you mean "grain"' in output[output.rindex("\nError: ") :], output
    assert results(project) == before

    study.write_text(text.replace("scale: 0.64", "scale: 0.5"), encoding="utf-8")
    call(slurm, project, "snakemake", "market", *ON_SLURM)
    solution = "results/market/solutions/drought.npz"
    assert results(project)[solution] != before[solution]
    call(slurm, project, "equisam.cli", "verify")
