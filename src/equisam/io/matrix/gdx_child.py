"""The child process of `equisam.io.matrix.gdx`: prints a GDX file's possible SAMs as JSON."""

import json
import sys

from equisam import limits


def main(path: str, wanted: str) -> None:
    from polars_gdx import list_symbols, read_gdx

    symbols = list_symbols(path).to_dicts()
    chosen = [
        symbol
        for symbol in symbols
        if symbol["type"].startswith("Param")
        and symbol["dim"] in (2, 4, 6)
        and wanted.casefold() in ("", symbol["name"].casefold())
    ]
    cells = sum(symbol["records"] * (symbol["dim"] + 1) for symbol in chosen)
    parameters = {
        symbol["name"]: [column.to_list() for column in read_gdx(path, symbol=symbol["name"])]
        for symbol in chosen
        if cells <= limits.MAX_CELLS
    }
    names = [symbol["name"] for symbol in symbols]
    json.dump({"names": names, "cells": cells, "parameters": parameters}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
