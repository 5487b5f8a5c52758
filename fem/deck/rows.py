"""One row of a table, and how the rows of a kind of specimen become decks and predictions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fem.errors import InputError
from fem.schema.units import to_number

if TYPE_CHECKING:
    from fem.results import Result


@dataclass(frozen=True)
class Row:
    """Cells by lower-case column name. Numbers have a decimal point; empty cells are left out."""

    cells: Mapping[str, str]

    def text(self, column: str) -> str:
        """Return a cell in small letters, or "" if it is empty."""
        return self.cells.get(column, "").strip().lower()

    def number(self, column: str) -> float | None:
        """Return a cell as a number, or None if it is empty."""
        if not self.text(column):
            return None
        try:
            return to_number(self.cells[column], "")
        except ValueError:
            raise InputError(f"{column}: '{self.cells[column]:.40}' is not a number") from None

    def required(self, column: str) -> float:
        """Return a cell that the specimen cannot do without."""
        if (value := self.number(column)) is None:
            raise InputError(f"{column}: is empty or missing; fill it in")
        return value

    def numbers(self, **columns: str) -> dict[str, float]:
        """Return the cells that are not empty, under the given keys."""
        values = {key: self.number(column) for key, column in columns.items()}
        return {key: value for key, value in values.items() if value is not None}


@dataclass(frozen=True)
class Prediction:
    """A column of `results.csv`, its source in a result, and the column that measured it."""

    column: str
    read: Callable[[Result], float]
    measured: str


@dataclass(frozen=True)
class RowKind:
    """How `batch` treats one kind of specimen. The first prediction is the main one.

    `finished` is the status of an analysis that gave its answer.
    """

    deck: Callable[[Row], dict[str, Any]]
    predictions: tuple[Prediction, ...]
    finished: str = "post_peak"


def concrete_table(row: Row) -> dict[str, Any]:
    """Return the `[concrete]` of a row, with the measured properties that it has."""
    table: dict[str, Any] = row.numbers(fctm="fct_split_mpa")  # Model Code 2010 equates the two.
    table |= row.numbers(
        fcm="fcm_mpa",
        fc_cube="fc_cube_mpa",
        fctm="fct_mpa",
        modulus="ec_mpa",
        aggregate="aggregate_mm",
        roughness="cf",
    )
    if "fc_cube" not in table:
        row.required("fcm_mpa")
    if density := row.number("density_kg_m3"):
        table["unit_weight"] = 9.81e-9 * density
    return table
