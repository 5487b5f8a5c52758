"""The folder of a run for which none was given: slab.run, slab.run-2, slab.run-3 and so on."""

import itertools
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fem.cli.writing import writing

_SAVED = ("summary.json", "checkpoint.npz")


def _numbered(stem: str, number: int) -> Path:
    return Path(f"{stem}.run" if number == 1 else f"{stem}.run-{number}")


def _numbers(stem: str) -> list[int]:
    pattern = re.compile(re.escape(stem) + r"\.run(?:-([1-9][0-9]*))?")
    matches = (pattern.fullmatch(path.name) for path in Path().iterdir())
    return sorted(int(match[1] or 1) for match in matches if match)


def _is_dry_run(folder: Path) -> bool:
    return folder.is_dir() and [file.name for file in folder.iterdir()] == ["model.png"]


def _choose(stem: str, latest: bool) -> Path:
    numbers = _numbers(stem)
    folders = [_numbered(stem, number) for number in numbers]
    if latest and (runs := [f for f in folders if any((f / n).exists() for n in _SAVED)]):
        return runs[-1]
    if folders and _is_dry_run(folders[-1]):
        return folders[-1]
    for number in itertools.count(max(numbers, default=0) + 1):
        with suppress(FileExistsError):  # Creating it keeps runs that start together apart.
            _numbered(stem, number).mkdir()
            break
    return _numbered(stem, number)


@contextmanager
def run_folder(deck: Path, given: Path | None, *, latest: bool) -> Iterator[Path]:
    """Yield the given folder, or else one in the current folder: a new one, or the latest run."""
    if given is not None:
        yield given
        return
    with writing(_numbered(deck.stem, 1)):
        folder = _choose(deck.stem, latest)
    try:
        yield folder
    finally:
        with suppress(OSError):
            folder.rmdir()  # It goes only if it is still empty, as after a bad deck.
