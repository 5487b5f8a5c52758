"""Filling in the files that *INCLUDE and INPUT= name, so that one text holds the whole model."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from meshes.abaqus.cards import ORIGIN, Card, Row, card_of, continues
from meshes.mesh import MeshError
from meshes.text import decoded

_READ = ("INCLUDE", "NODE", "ELEMENT", "NSET", "ELSET", "EQUATION", "MPC", "SURFACE")
_INPUT = re.compile(r',\s*input\s*=\s*(?:"[^"]*"|[^,]*)', re.I)
_DEEPEST = 10


def _in_any_case(folder: Path, parts: tuple[str, ...]) -> Path:
    """Follow a path as Windows would."""
    for part in parts:
        if not (folder / part).exists() and folder.is_dir():
            part = next((p.name for p in folder.iterdir() if p.name.lower() == part.lower()), part)
        folder /= part
    return folder


def _found(card: Card, folders: list[Path]) -> Path:
    """Return the file. One with the path of another machine may lie beside the model."""
    name = card.needed("INPUT")
    parts = PurePosixPath(name.replace("\\", "/")).parts
    elsewhere = name[0] in "/\\" or name[1:2] == ":"
    for tried in (parts, parts[-1:]) if elsewhere else (parts,):
        for folder in folders:
            if (path := _in_any_case(folder, tried)).is_file():
                return path
    raise card.fault(f"reads another file, '{name}', which is not there; put it beside this")


def _texts(text: str, chain: list[Path]) -> Iterator[str]:
    """Yield the text of the last file of a chain of files that include each other, in pieces."""
    if not _INPUT.search(text):
        yield text
        return
    lines, name, at = text.split("\n"), chain[-1].name if len(chain) > 1 else "", 0
    while at < len(lines):
        first, line = at, lines[at].strip()
        at += 1
        keyword = line.startswith("*") and not line.startswith("**")
        while keyword and at < len(lines) and continues(line, lines[at].strip()):
            line, at = line + lines[at].strip(), at + 1
        card = card_of(Row(name, first + 1, line)) if keyword else None
        if card is None or card.keyword not in _READ or "INPUT" not in card.options:
            yield from lines[first:at]
            continue
        path = _found(card, [chain[0].parent, chain[-1].parent])
        if len(chain) > _DEEPEST or path.resolve() in [file.resolve() for file in chain]:
            raise card.fault(f"reads {path.name} within itself; remove the circle")
        if card.keyword != "INCLUDE":
            yield _INPUT.sub("", line)
        yield f"{ORIGIN}1 {path.name}"
        try:
            included = decoded(path.read_bytes())
        except (OSError, MeshError) as error:
            raise card.fault(f"cannot read {path.name} ({error})") from None
        yield from _texts(included, [*chain, path])
        yield f"{ORIGIN}{at + 1} {name}"


def with_includes(text: str, path: Path, limit: int) -> str:
    """Return the text of the file at `path` with all that it includes, up to `limit` characters."""
    pieces, size = [], 0
    for piece in _texts(text, [path]):
        pieces.append(piece)
        if (size := size + len(piece)) > limit:
            raise MeshError(f"with its includes it is larger than the limit of {limit / 1e6:g} MB")
    return "\n".join(pieces)
