import csv
from pathlib import Path

import pytest

DATA = Path(__file__).parents[2] / "benchmarks" / "data"


@pytest.fixture(scope="session")
def read_spreadsheet():
    """Return a reader for the published tables: numbers as floats, empty cells as None."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    def read(name):
        with (DATA / name).open(encoding="utf-8", newline="") as file:
            return [{key: cell(text) for key, text in row.items()} for row in csv.DictReader(file)]

    return read
