"""The entries `imposed` and `service` of a summary, as tables for the terminal and the report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fem.view.wording import load_text, one_line

_COLUMNS = {
    "analysis": "Analysis",
    "ec2_as_analysed": "EC2, as analysed",
    "ec2_long_term": "EC2, long-term",
}
_CRACKS = (
    ("Widest crack{}, mm", "crack_width{}_mm", 3),
    ("Bar stress{}, MPa", "bar_stress{}_mpa", 0),
)
_MOVES = ("Largest rise, mm", "rise_mm", 2), ("Largest sag, mm", "sag_mm", 2)


@dataclass(frozen=True)
class Listing:
    """A table of text, whose first row is its head and whose first column names the rows."""

    title: str
    rows: Sequence[Sequence[str]]
    remarks: Sequence[str] = ()

    def lines(self) -> Iterator[str]:
        """Yield it for a terminal."""
        first, *widths = (max(map(len, column)) for column in zip(*self.rows, strict=True))
        yield self.title
        for label, *cells in self.rows:
            yield "  ".join(["", label.ljust(first), *map(str.rjust, cells, widths)])
        yield from (f"  {remark}" for remark in self.remarks)


def _row(columns: Sequence[Mapping[str, Any]], label: str, key: str, digits: int) -> list[str]:
    cells = (f"{round(c[key], digits) + 0.0:.{digits}f}" if key in c else "-" for c in columns)
    return [label, *cells]


def _rows(columns: Sequence[Mapping[str, Any]], faces: Sequence[str] = ()) -> Iterator[list[str]]:
    for words, part in [(f" at the {face}", f"_{face}") for face in faces] or [("", "")]:
        yield from (_row(columns, a.format(words), b.format(part), n) for a, b, n in _CRACKS)
    for label, key, digits in _MOVES:
        if key == "sag_mm" or not faces:
            yield _row(columns, label, key, digits)
    for name in columns[0].get("tendons", ()):
        own, where = [c["tendons"][name] for c in columns], f"{one_line(name, 30)} at mid-length"
        yield _row(own, f"{where}, kN", "force_kn", 1)
        yield _row(own, f"{where}, MPa", "stress_mpa", 0)


def _imposed(stages: Sequence[Mapping[str, Any]]) -> Listing:
    names = [
        one_line(s["stage"], 20) + f" x {s['factor']:g}" * (s["factor"] != 1.0) for s in stages
    ]
    axial = _row(stages, "Axial tension, kN", "axial_force_kn", 1)
    return Listing("After each imposed strain", [["", *names], *_rows(stages), axial])


def _service(service: Mapping[str, Any]) -> Listing:
    keys, faces = [key for key in _COLUMNS if key in service], service.get("faces", {})
    columns = [service[key] for key in keys]
    rows = [["", *map(_COLUMNS.__getitem__, keys)], _row(columns, "Creep coefficient", "creep", 1)]
    rows += [["Shrinkage, mm/m", *(f"{1e3 * c['shrinkage']:.2f}" for c in columns)]]
    remarks = [
        f"EC2 at the {face}: {abs(at['moment_knm']):.1f} kNm at {at['x_mm']:.0f} mm, "
        f"{'above' if abs(at['moment_knm']) > at['cracking_moment_knm'] else 'below'} the "
        f"cracking moment of {at['cracking_moment_knm']:.1f} kNm."
        for face, at in faces.items()
    ]
    if "annex" in service:
        values = "the German annex" if service["annex"] == "german" else "its recommended values"
        remarks.append(f"EC2 is Eurocode 2 with {values}, under the moments of the analysis.")
    factor = "" if service["factor"] is None else f", a load factor of {service['factor']:.3g}"
    title = f"In service, at {load_text(service['load_kn'])}{factor}"
    return Listing(title, [*rows, *_rows(columns, list(faces))], remarks)


def listings(summary: Mapping[str, Any]) -> list[Listing]:
    """Return the tables that a summary has the entries for."""
    found = [_imposed(summary["imposed"])] if "imposed" in summary else []
    return found + ([_service(summary["service"])] if "service" in summary else [])
