"""`equisam schema`."""

from typing import Annotated

import typer

from equisam.cli.project import ProjectFolder, find_project
from equisam.pipeline.layout import SCHEMA


def schema(
    write: Annotated[
        bool, typer.Option("--write", help=f"Replace the project's {SCHEMA}, as after an upgrade.")
    ] = False,
    project: ProjectFolder = None,
) -> None:
    """Print the JSON Schema of a study file, with which an editor completes and checks keys."""
    import json

    from equisam.io.atomic import write_json
    from equisam.pipeline.study.json_schema import study_schema

    if write:
        write_json(study_schema(), find_project(project) / SCHEMA)
    else:
        typer.echo(json.dumps(study_schema(), indent=1))
