"""From a table's rows to checked decks, with messages that name the row and the column."""

import difflib
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fem.deck import Deck, parse_deck
from fem.deck.rows import RowKind
from fem.deck.spreadsheets import SpreadsheetRow
from fem.errors import InputError
from fem.study.jobs import plain_reason
from fem.study.variations import value_at

_FIELD = re.compile(r"(?:^|(?<=; ))([a-z_]+(?:\.\w+)+)(?=: )")


class _Watched(dict[str, str]):
    """Cells that note which columns are asked for."""

    def __init__(self, cells: Mapping[str, str], asked: set[str]) -> None:
        super().__init__(cells)
        self._asked = asked

    def get(self, column: str, default: Any = None, /) -> Any:
        self._asked.add(column)
        return super().get(column, default)


class RowDecks:
    """Makes the decks of one table."""

    def __init__(self, kind: RowKind, source: str, changes: Mapping[str, Any]) -> None:
        self._kind, self._source, self._changes = kind, source, changes
        self._measured = {prediction.measured for prediction in kind.predictions}
        self._asked: set[str] = set()

    def _blind(self, row: SpreadsheetRow) -> SpreadsheetRow:
        cells = {name: cell for name, cell in row.cells.items() if name not in self._measured}
        doubts = {name: text for name, text in row.doubts.items() if name not in self._measured}
        return replace(row, cells=_Watched(cells, self._asked), doubts=doubts, assumed=[])

    def deck(self, row: SpreadsheetRow) -> Deck:
        """Return a row's deck, made without sight of the measured columns, and fill `assumed`."""
        if row.fault:
            raise InputError(row.fault)
        try:
            tables = self._kind.deck(blind := self._blind(row))
        except ArithmeticError as error:
            raise InputError(f"its numbers do not fit together ({error})") from None
        row.assumed[:] = blind.assumed
        return parse_deck(tables, self._changes)

    def _columns_behind(self, row: SpreadsheetRow, path: str) -> list[str]:
        """Find the columns that feed a field of the deck, by changing each in turn."""
        row, found = self._blind(row), []
        for column in row.cells:
            with suppress(InputError, ArithmeticError):
                if (number := row.number(column)) is not None:
                    moved = replace(row, cells={**row.cells, column: repr(1.01 * number + 0.01)})
                    before, after = (value_at(self._kind.deck(r), path) for r in (row, moved))
                    found += [column] if before != after else []
        return found

    def explain(self, row: SpreadsheetRow, fault: InputError | str) -> str:
        """Return a message about a row's deck in the terms of the table."""

        def with_columns(field: re.Match[str]) -> str:
            if field[1] in {path.strip().lower() for path in self._changes}:
                return f"--set {field[1]}"
            columns = self._columns_behind(row, field[1])
            return f"{', '.join(columns)} ({field[1]})" if columns else field[1]

        text = fault if isinstance(fault, str) else plain_reason(fault)
        return f"{self._source}, row {row.line}: {_FIELD.sub(with_columns, text)}"

    def misspelt(self, columns: Iterable[str]) -> list[str]:
        """Return a note on each unused column that nearly names one that the decks looked for."""
        present = list(columns)
        absent = sorted((self._asked | self._measured) - set(present))
        return [
            f"column '{name}' is not used; did you mean '{near[0]}'?"
            for name in present
            if name not in self._asked | self._measured
            and (near := difflib.get_close_matches(name, absent, 1, 0.9) or _stem(name, absent))
        ]


def _stem(name: str, known: list[str]) -> list[str]:
    """Return the known columns that differ from a name only in their unit."""
    stems = (name, name.rpartition("_")[0])
    return [k for k in known if re.search("_(mm2?|mpa|kn)$", k) and k.rpartition("_")[0] in stems]
