"""The stored steps of a result."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from numbers import Integral

from fem.results.records import Frame


class Frames(Mapping[int, Frame]):
    """Frames by their step. A negative number counts the stored ones from the end, as in a list."""

    def __init__(self, stored: Mapping[int, Frame]) -> None:
        self._stored = stored

    def __getitem__(self, step: int) -> Frame:
        with suppress(KeyError):
            return self._stored[step]
        steps = list(self)
        if isinstance(step, Integral) and -len(steps) <= step < 0:
            return self._stored[steps[step]]
        raise KeyError(f"step {step} is not stored; `list(result.frames)` gives those that are")

    def __contains__(self, step: object) -> bool:
        return step in list(self._stored)

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self._stored))

    def __len__(self) -> int:
        return len(self._stored)

    def __repr__(self) -> str:
        return f"<Frames of the steps {list(self)}>"
