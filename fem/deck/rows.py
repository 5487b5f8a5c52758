"""One row of a table, and how the rows of a kind of specimen become decks and predictions."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fem.errors import InputError
from fem.schema.units import to_number

if TYPE_CHECKING:
    from fem.results import Result


@dataclass(frozen=True)
class Row:
    """Cells by lower-case column name. Numbers have a decimal point; empty cells are left out.

    `assumed` collects, for the user, what stood in for the cells that the row lacks.
    """

    cells: Mapping[str, str]
    assumed: list[str] = field(default_factory=list, kw_only=True, compare=False)

    def assume(self, sentence: str) -> None:
        """Tell the user of an inferred input. Without the row's numbers, a batch says it once."""
        self.assumed.append(sentence)

    def filled(self, *starts: str) -> list[str]:
        """Return the columns that start so and hold anything but zero. That is no use of them."""
        cells = self.cells.items()
        return [name for name, cell in cells if name.startswith(starts) and cell.strip("0. ")]

    def refuse_without(self, column: str, *starts: str) -> None:
        """Refuse a row that describes a part in some cells and leaves `column` empty."""
        if not self.text(column) and (others := self.filled(*starts)):
            raise InputError(
                f"{column}: is empty or missing, but {others[0]} is given; fill it in, or clear "
                f"{', '.join(others)}"
            )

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

    def positive(self, column: str) -> float | None:
        """Return a cell that other values are derived from, or None if it is empty or zero."""
        if (value := self.number(column)) is not None and value < 0.0:
            raise InputError(f"{column}: must not be negative, but is {value:g}")
        return value or None

    def numbers(self, **columns: str) -> dict[str, float]:
        """Return the cells that are not empty, under the given keys."""
        values = {key: self.number(column) for key, column in columns.items()}
        return {key: value for key, value in values.items() if value is not None}


@dataclass(frozen=True)
class Prediction:
    """A column of `results.csv`, its source in a result, and the column that measured it.

    One that `stands_in` is proportional to the main one, and is compared only in its absence.
    """

    column: str
    read: Callable[[Result], float]
    measured: str
    stands_in: bool = False


@dataclass(frozen=True)
class RowKind:
    """How `batch` treats one kind of specimen. The first prediction is the main one.

    `finished` is the status of an analysis that gave its answer. `required` lists the columns that
    every table needs; of a tuple, any one will do.
    """

    deck: Callable[[Row], dict[str, Any]]
    predictions: tuple[Prediction, ...]
    finished: str = "post_peak"
    required: tuple[str | tuple[str, ...], ...] = ()


STRENGTH_COLUMNS = ("fcm_mpa", "fc_cube_mpa")


def bars_of_area(area: float, count: float) -> dict[str, float]:
    """Return the whole number of bars nearest to `count`, and the diameter that gives an area."""
    count = max(round(count), 1)
    return {"count": count, "diameter": math.sqrt(4.0 * area / (math.pi * count))}


def concrete_table(row: Row) -> dict[str, Any]:
    """Return the `[concrete]` of a row, with the measured properties that it has."""
    table: dict[str, Any] = row.numbers(
        fcm="fcm_mpa",
        fc_cube="fc_cube_mpa",
        fctm="fct_mpa" if row.text("fct_mpa") else "fct_split_mpa",  # Model Code 2010 equates them.
        modulus="ec_mpa",
        aggregate="aggregate_mm",
        roughness="cf",
    )
    if "fc_cube" not in table:
        row.required("fcm_mpa")
    if density := row.number("density_kg_m3"):
        table["unit_weight"] = 9.81e-9 * density
    return table
