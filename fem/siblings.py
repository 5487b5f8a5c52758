"""Making sure that `materials` and `meshes` are the packages that lie beside `fem`.

Both are names that users give their own files and folders, which come first on Python's path.
"""

import sys
import warnings
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

_NAMES = ("materials", "meshes")
_ROOT = Path(__file__).parent.parent


class _Siblings:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [str(_ROOT)]) if name in _NAMES else None


def _foreign_code(name: str, spec: ModuleSpec | None) -> Path | None:
    """Return the user's file, or folder with Python files in it, that a spec stands for."""
    if spec is None:
        return None
    places = map(Path, spec.submodule_search_locations or [spec.origin or ""])
    foreign = (place for place in places if place.resolve() != (_ROOT / name).resolve())
    return next((p for p in foreign if p.is_file() or any(p.glob("*.py"))), None)


def _is_our_command() -> bool:
    """Tell whether this is `python -m fem` or one of its children, which run no user's code."""
    if sys.argv[:1] != ["-m"]:
        return False
    module = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    return module.partition(".")[0] == "fem"


def claim_names() -> None:
    """Let our packages win, and name any code of the user's that this hides.

    Raises:
        ImportError: If the user's code has been imported already.
    """
    for name in _NAMES:
        loaded = sys.modules.get(name)
        spec = getattr(loaded, "__spec__", None) if loaded else PathFinder.find_spec(name)
        if (place := _foreign_code(name, spec)) is not None:
            clash = f"{place} has the name of crackband's package `{name}`"
            if loaded:
                raise ImportError(f"{clash}, and was imported first; rename it, say to my_{name}")
            if not _is_our_command():
                fix = f"`import {name}` now gives crackband's; to import yours, rename it"
                warnings.warn(f"{clash}. {fix}", stacklevel=3)
        elif spec and loaded and spec.origin is None:  # A folder of data that passed for a package.
            del sys.modules[name]
    sys.meta_path.insert(0, _Siblings())
