"""CSV and xlsx files, as people and spreadsheets save them, read into rows."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from fem.deck.rows import Row
from fem.deck.text import read_bytes, read_text
from fem.errors import InputError

MAX_BYTES = 10_000_000
MAX_UNPACKED_BYTES = 50_000_000
MAX_ROWS = 10_000
MAX_COLUMNS = 500

_END = "\n\ufeff\n"  # A last row that counts as empty.
_HEADER_WITHIN = 30  # Rows that are not empty.
_NAME = re.compile(r"id|[a-z][a-z0-9]*(?:[_.][a-z0-9]+)+")
_NUMERIC = re.compile(r"[-+]?(?=[.,]?\d)[\d.,' ]+(?:[eE][-+]?\d+)?")
_FOOTERS = ("total", "sum", "mean", "average", "summe", "gesamt", "ergebnis", "mittelwert")
_MARKS = {"point": ".", "comma": ","}
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_TIDY = str.maketrans(
    {"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\u2019": "'"}
    | {"\ufeff": "", "\u200b": ""}
)


class _Unusable(str):
    """In place of a cell: why it has no value."""


_Grid = dict[int, list[Any]]  # The rows that are not empty, by their number in the file.


@dataclass(frozen=True)
class SpreadsheetRow(Row):
    """A row of a file. A doubtful cell is an error only when it is used, so remarks never are."""

    line: int = 0
    doubts: Mapping[str, str] = field(default_factory=dict)
    fault: str = ""  # Why no cell can be trusted.

    def text(self, column: str) -> str:
        if column in self.doubts:
            raise InputError(f"{column}: {self.doubts[column]}")
        return super().text(column)


@dataclass(frozen=True)
class Sheet:
    """The content of a table. `notes` say what had to be assumed to read it."""

    columns: tuple[str, ...]
    rows: tuple[SpreadsheetRow, ...]
    notes: tuple[str, ...] = ()


def _column_name(cell: Any) -> str:
    return re.sub(r"[\s\-()\[\]]+", "_", str(cell).lower()).strip("_")


def _header(grid: _Grid) -> tuple[tuple[int, int], int]:
    """Return how much the likeliest row looks like column names, and its number."""

    def likeness(line: int) -> tuple[int, int]:
        cells = [str(cell) for cell in grid[line][:MAX_COLUMNS] if cell != ""]
        loose = {name for cell in cells if _NAME.fullmatch(name := _column_name(cell))}
        return len(loose), sum(bool(_NAME.fullmatch(cell.lower())) for cell in cells)

    line = max(islice(grid, _HEADER_WITHIN), key=likeness, default=0)
    return likeness(line) if grid else (0, 0), line


def _tidy(cell: str) -> str:
    cell = cell.translate(_TIDY).strip()
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell  # Excel's way to force text.


def _csv_rows(text: str, separator: str, path: Path, strict: bool) -> Iterator[tuple[int, list]]:
    reader = csv.reader(io.StringIO(text + _END), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for written in reader:
            # An open quote swallows the rows after it, which then show up inside one cell.
            long = [cell for cell in written if strict and "\n" in cell]
            if any(
                cell.endswith(_END) or cell.count(separator) > len(written) + 2 for cell in long
            ):
                raise csv.Error("a quote is not closed")
            cells = [_tidy(cell) for cell in written]
            if any(cells) and not cells[0].startswith("# "):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"{path}, row {line}: {error}; check its quotes") from None


def _csv_grid(path: Path) -> tuple[_Grid, str]:
    text, separators = read_text(path, MAX_BYTES), ",;\t|"
    if stated := re.match(r'"?sep=(.)"?[^\n]*', text, re.I):
        text, separators = text[stated.end() :], stated[1]

    def fit(separator: str) -> tuple[int, int]:
        return _header(dict(islice(_csv_rows(text, separator, path, False), _HEADER_WITHIN)))[0]

    separator = max(separators, key=fit)
    rows = _csv_rows(text, separator, path, True)
    return dict(islice(rows, MAX_ROWS + _HEADER_WITHIN + 1)), separator


def _xlsx_cell(cell: Any, formula: Any) -> Any:
    value = cell.value
    if value is None:
        if formula.data_type == "f" and cell.data_type != "str":
            return _Unusable("its formula has no stored value; open the file and save it again")
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return _Unusable(f"the spreadsheet holds the date {value}; format the cell as a number")
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, int | float) else _tidy(str(value))


def _xlsx_grids(path: Path, content: bytes) -> dict[str, _Grid]:
    import openpyxl

    grids: dict[str, _Grid] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # Zipfile never unpacks more than a member declares.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB"
            )
    books = [
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)
        for values in (True, False)
    ]
    for pages in zip(*(book.worksheets for book in books), strict=True):
        if pages[0].sheet_state != "visible":
            continue
        grid = grids[pages[0].title] = {}
        for page in pages:
            page.reset_dimensions()  # Some programs state a wrong size.
        for line, pair in enumerate(zip(*(p.iter_rows() for p in pages), strict=True), 1):
            cells = [_xlsx_cell(*both) for both in islice(zip(*pair, strict=True), MAX_COLUMNS + 1)]
            if any(cell != "" for cell in cells):
                grid[line] = cells
            if len(grid) > MAX_ROWS + _HEADER_WITHIN or line > 2**20:
                break
    return grids


def _xlsx_grid(path: Path, content: bytes, sheet: str | None) -> _Grid:
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles.
            grids = _xlsx_grids(path, content)
    except InputError:
        raise
    except Exception as error:  # Openpyxl passes on whatever its parsers raise.
        raise InputError(
            f"{path}: it is not a readable xlsx file ({error}); save it as xlsx or CSV"
        ) from None
    if sheet is not None:
        names = [name for name in grids if name.lower() == sheet.lower()]
        if not names:
            raise InputError(f"{path}: it has no sheet '{sheet}', only {', '.join(grids)}")
    else:
        fits = {name: _header(grid)[0][0] for name, grid in grids.items()}
        names = [name for name, fit in fits.items() if 2 * fit > max(fits.values())]
    if len(names) > 1:
        raise InputError(f"{path}: sheets {', '.join(names)} all hold tables; pick one by --sheet")
    return grids[names[0]] if names else {}


def _readings(cell: Any, column: str = "") -> dict[str, str]:
    """Return the number that a text would be under each decimal mark that fits it."""
    if column == "id" or not isinstance(cell, str) or len(cell) > 40:
        return {}
    if (unit := column.rpartition("_")[2]) in ("mm", "mpa", "kn"):
        cell = cell.lower().removesuffix(unit).strip()
    if not _NUMERIC.fullmatch(cell):
        return {}
    return {
        mark: re.sub(rf"[^-+\deE{mark}]", "", cell).replace(mark, ".")
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(cell)
    }


def _row(line: int, cells: list[Any], columns: list[str], mark: str | None) -> SpreadsheetRow:
    values, doubts = {}, {}
    for column, cell in zip(columns, cells, strict=False):
        if not column or cell == "":
            continue
        readings = _readings(cell, column)
        meanings = sorted(set(readings.values()))
        if isinstance(cell, _Unusable):
            doubts[column] = str(cell)
        elif len(meanings) > 1 and mark is None:
            doubts[column] = (
                f"'{cell}' could be {' or '.join(meanings)}; pass --decimal point or comma"
            )
        elif meanings:
            values[column] = readings.get(mark or "", meanings[0])
        else:
            values[column] = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return SpreadsheetRow(values, line, doubts)


def _decimal_mark(body: _Grid, columns: list[str], separator: str) -> str | None:
    """Return the mark that the numbers with only one reading use, if they agree."""
    seen = {
        next(iter(readings))
        for cells in body.values()
        for column, cell in zip(columns, cells, strict=False)
        if len(readings := _readings(cell, column)) == 1
    }
    if not seen and separator == ",":
        quoted = any(_readings(c) and "," in c for cells in body.values() for c in cells)
        return None if quoted else "."
    return seen.pop() if len(seen) == 1 else None


def _encoding_notes(path: Path, content: bytes, rows: list[SpreadsheetRow]) -> tuple[str, ...]:
    odd = next((row for row in rows if not row.cells.get("id", "").isascii()), None)
    if odd is None or b"\0" in content or content.decode("utf-8", "ignore").encode() == content:
        return ()
    return (
        f"{path} is not UTF-8 and was read as Windows-1252; if '{odd.cells['id']}' in row "
        f"{odd.line} looks wrong, save it as UTF-8",
    )


def read_spreadsheet(
    path: str | PathLike[str], *, decimal: str | None = None, sheet: str | None = None
) -> Sheet:
    """Read a CSV or xlsx file whose header may stand below a title.

    Args:
        decimal: "point" or "comma", for numbers like 1.700 in a table that shows neither.
        sheet: The sheet of a workbook in which several hold tables.
    """
    path = Path(path)
    if decimal is not None and decimal not in _MARKS:
        raise InputError(f"--decimal: use point or comma, not '{decimal}'")
    content = read_bytes(path, MAX_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: it is an old or encrypted Excel file; save it as xlsx or CSV")
    zipped = content.startswith(b"PK\x03\x04")
    grid, separator = (_xlsx_grid(path, content, sheet), "") if zipped else _csv_grid(path)

    (fit, _), top = _header(grid)
    if not fit:
        raise InputError(f"{path}: no row of column names, like id and width_mm, was found")
    columns = [_column_name(cell) for cell in grid[top]]
    body = {line: cells for line, cells in grid.items() if line > top and cells != grid[top]}
    if any(columns[MAX_COLUMNS:]) or len(grid) > MAX_ROWS + _HEADER_WITHIN or len(body) > MAX_ROWS:
        raise InputError(f"{path}: the limit is {MAX_ROWS} rows and {MAX_COLUMNS} columns")
    named = tuple(name for name in columns if name)
    if twice := [name for name in named if named.count(name) > 1]:
        raise InputError(f"{path}, row {top}: column '{twice[0]}' stands twice; remove one")
    if not body:
        raise InputError(f"{path}: there are no rows below the column names in row {top}")

    mark = _MARKS[decimal] if decimal else _decimal_mark(body, columns, separator)
    # Where the other rows are padded to the header, a row of another length has slipped.
    padded = 2 * sum(len(cells) == len(columns) for cells in body.values()) > len(body)
    rows = []
    for line, cells in body.items():
        row = _row(line, cells, columns, mark)
        if not zipped and (any(cells[len(columns) :]) or (padded and len(cells) > len(columns))):
            fault = (
                f"it has {len(cells)} cells and the header {len(columns)}; "
                f"put quotes round any value that holds '{separator}'"
            )
            row = SpreadsheetRow(row.cells, line, fault=fault)
        rows.append(row)
    notes = () if zipped else _encoding_notes(path, content, rows)
    if rows[1:] and rows[-1].cells.get("id", "").lower() in _FOOTERS:
        notes += (f"{path}, row {rows.pop().line}: it is taken for a total and left out",)
    return Sheet(named, tuple(rows), notes)
