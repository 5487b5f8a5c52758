"""The cells of CSV and xlsx files, as people and spreadsheets save them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from fem.deck.headers import HEADER_WITHIN, MAX_COLUMNS, Grid, find_header
from fem.deck.text import read_text
from fem.errors import InputError

MAX_BYTES = 10_000_000
MAX_ROWS = 10_000

Range = tuple[int, int, int, int]  # First column and row, then the last ones, counted from 1.

_END = "\n\ufeff\n"  # A last row that counts as empty.
_TIDY = str.maketrans(
    {"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\u2019": "'"}
    | {"\ufeff": "", "\u200b": ""}
)


class Unusable(str):
    """In place of a cell: why it has no value."""


class Percentage(float):
    """A number that the spreadsheet shows in per cent: 0.012 for 1.2 %."""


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


def csv_grid(path: Path, renames: Mapping[str, str]) -> tuple[Grid, str]:
    """Return the cells of a text file, and the separator that gives the likeliest header."""
    text, separators = read_text(path, MAX_BYTES), ",;\t|"
    if stated := re.match(r'"?sep=(.)"?[^\n]*', text, re.I):
        text, separators = text[stated.end() :], stated[1]

    def fit(separator: str) -> tuple[int, int]:
        first = dict(islice(_csv_rows(text, separator, path, False), HEADER_WITHIN))
        return find_header(first, renames)[0]

    separator = max(separators, key=fit)
    rows = _csv_rows(text, separator, path, True)
    return dict(islice(rows, MAX_ROWS + HEADER_WITHIN + 1)), separator


def _xlsx_cell(cell: Any, formula: Any) -> Any:
    value = cell.value
    if value is None:
        if formula.data_type == "f" and cell.data_type != "str":
            return Unusable("its formula has no stored value; open the file and save it again")
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unusable(f"the spreadsheet holds the date {value}; format the cell as a number")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float) and "%" in re.sub(
        r'"[^"]*"|\\.', "", cell.number_format or ""
    ):
        return Percentage(value)
    return value if isinstance(value, int | float) else _tidy(str(value))


def _merged_ranges(page: Any) -> list[Range]:
    """Read them from the sheet's XML, since openpyxl skips them when it streams."""
    from openpyxl.utils import range_boundaries

    with page._get_source() as source:
        found = re.findall(
            rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""", source.read()
        )
    return [range_boundaries(reference.decode()) for reference in found]


def _xlsx_grids(path: Path, content: bytes, limit: int) -> dict[str, tuple[Grid, list[Range]]]:
    import openpyxl

    grids = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # Zipfile never unpacks more than a member declares.
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise InputError(f"{path}: it unpacks to more than the limit of {limit / 1e6:g} MB")
    books = [
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)
        for values in (True, False)
    ]
    for pages in zip(*(book.worksheets for book in books), strict=True):
        if pages[0].sheet_state != "visible":
            continue
        grid: Grid = {}
        grids[pages[0].title] = grid, _merged_ranges(pages[0])
        for page in pages:
            page.reset_dimensions()  # Some programs state a wrong size.
        for line, pair in enumerate(zip(*(p.iter_rows() for p in pages), strict=True), 1):
            cells = [_xlsx_cell(*both) for both in islice(zip(*pair, strict=True), MAX_COLUMNS + 1)]
            if any(cell != "" for cell in cells):
                grid[line] = cells
            if len(grid) > MAX_ROWS + HEADER_WITHIN or line > 2**20:
                break
    return grids


def _fill_merged(path: Path, grid: Grid, ranges: list[Range], header: int) -> None:
    """Give the value of each merged range below the header to every cell that it covers."""
    lines, left_to_fill = list(grid), (MAX_ROWS + HEADER_WITHIN) * MAX_COLUMNS
    for first_column, first, last_column, last in ranges:
        start, end = first_column - 1, min(last_column, MAX_COLUMNS)
        if first <= header or start >= min(len(grid.get(first, ())), end):
            continue
        for line in lines[bisect_left(lines, first) : bisect_right(lines, last)]:
            if (left_to_fill := left_to_fill - (end - start)) < 0:
                raise InputError(f"{path}: its merged cells overlap; open it and save it again")
            grid[line] += [""] * (end - len(grid[line]))
            grid[line][start:end] = [grid[first][start]] * (end - start)


def xlsx_grid(
    path: Path, content: bytes, sheet: str | None, renames: Mapping[str, str], limit: int
) -> Grid:
    """Return the cells of the sheet that holds a table. It may unpack to `limit` bytes."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles.
            grids = _xlsx_grids(path, content, limit)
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
        fits = {name: find_header(grid, renames)[0][0] for name, (grid, _) in grids.items()}
        names = [name for name, fit in fits.items() if 2 * fit > max(fits.values())]
    if len(names) > 1:
        raise InputError(f"{path}: sheets {', '.join(names)} all hold tables; pick one by --sheet")
    grid, merged = grids[names[0]] if names else ({}, [])
    _fill_merged(path, grid, merged, find_header(grid, renames)[1])
    return grid
