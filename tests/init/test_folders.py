"""Where `equisam init` writes, and what it refuses."""

from pathlib import Path

import pytest

from equisam.errors import InputError
from equisam.pipeline import load_study
from equisam.pipeline.starter import folder
from equisam.pipeline.study.load import study_names


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.parametrize(
    ("place", "name"),
    [("Côte d'Ivoire 2019", "Côte_d_Ivoire_2019"), ("all", "all_study"), ("deep/er", "er")],
)
def test_the_study_is_named_after_its_folder(init, island, place, name):
    init(place, "--sam", island)
    assert study_names(Path(place)) == [name]
    assert Path(place, "raw_data", name, island).read_bytes() == island.read_bytes()


def test_the_working_folder_can_become_the_project(init, island):
    Path("README.md").write_text("mine")
    assert "`snakemake all`" in init(".", "--sam", island, "--name", "first")
    assert "`snakemake second`" in init(".", "--sam", island, "--name", "second")
    assert study_names(Path()) == ["first", "second"]
    assert Path("README.md").read_text() == "mine"


def test_every_example_is_copied_with_all_that_it_reads(init, repository):
    for name in study_names(repository):
        printed = init(name, "--example", name)
        try:
            original = load_study(name, repository)
        except InputError as error:  # its data belong to others
            assert " ".join(str(error).split()) in printed
            assert Path(name, "raw_data", name, "README.md").is_file()
            continue
        copy = load_study(name, name)
        assert copy.declared == original.declared
        for table in copy.tables.values():
            assert Path(name, table.file).read_bytes() == (repository / table.file).read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("new", "Give either --sam FILE or --example STUDY"),
        ("new --sam island.csv --example egypt", "Give either"),
        ("new --example egipt", 'Did you mean "egypt"?'),
        ("new --example egypt --sheet SAM", "--sheet goes with --sam"),
        ("new --sam island.csv --year 2019", "--year goes with --national-accounts"),
        ("new --sam island.csv --country Kenia", 'Did you mean "Kenya"?'),
        ("new --sam island.csv --preset pep_11", 'Did you mean "pep_1_1"?'),
        ("new --sam absent.csv", "absent.csv"),
        ("new --sam busy/Snakefile", "is not a SAM"),
        ("new --sam island.csv --name ../up", "--name"),
        ("new --sam island.csv --name balance_sam", "the name of a Snakemake rule"),
        ("island.csv --sam island.csv", "is a file"),
        ("island.csv/new --sam island.csv", "could not be written"),
        ("busy --sam island.csv", 'already holds "Snakefile"'),
        ("old --sam island.csv --name OLD", "nothing is ever overwritten"),
    ],
)
def test_a_refusal_changes_nothing(init, arguments, message):
    for path in map(Path, ["busy/Snakefile", "old/workflow/studies/old.yaml"]):
        path.parent.mkdir(parents=True)
        path.write_text("the user's own")
    before = contents()
    assert message in init(*arguments.split(), fails=True)
    assert contents() == before


def test_a_full_disk_leaves_no_part_of_a_project(init, monkeypatch):
    create, before = folder._create, contents()

    def create_until_full(path, content, made):
        create(path, content, made)
        if len(made) > 8:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(folder, "_create", create_until_full)
    assert "No space left" in init("new", "--example", "egypt", fails=True)
    assert contents() == before
