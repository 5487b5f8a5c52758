"""A mesh file's content, in the form in which it is read, compared and sent."""

import re
from pathlib import Path

from meshes.abaqus import with_includes
from meshes.mesh import MeshError
from meshes.text import decoded

STEP_SUFFIXES = (".step", ".stp")
MAX_BYTES = 200_000_000

_BINARY_MSH = re.compile(rb"\$MeshFormat\s+\S+\s+1\s")


def require_small(path: Path) -> None:
    """Refuse a file beyond the limit."""
    if path.stat().st_size > MAX_BYTES:
        raise MeshError(f"it is larger than the limit of {MAX_BYTES / 1e6:g} MB")


def plain_content(path: Path) -> bytes:
    """Return a file's content. Text comes as UTF-8, and an .inp with the files that it includes."""
    require_small(path)
    content, suffix = path.read_bytes(), path.suffix.lower()
    if suffix == ".inp":
        return with_includes(decoded(content), path, MAX_BYTES).encode()
    if suffix == ".msh" and not _BINARY_MSH.match(content):
        return decoded(content).lstrip().encode()
    if suffix == ".geo" or (suffix in STEP_SUFFIXES and not content.startswith(b"ISO")):
        return decoded(content).encode()
    return content
