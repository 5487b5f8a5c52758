"""Meshio, with the gaps in its tables of cell types closed."""

from typing import Any

from meshes.text import decoded


def _med_families(families: Any) -> dict[int, list[str]]:
    """Return the groups of each family. Meshio's reader fails on one that has none."""
    return {
        family.attrs["NUM"]: [
            decoded(name.tobytes().partition(b"\0")[0]).strip()
            for name in (family["GRO/NOM"][()] if "GRO/NOM" in family else ())
        ]
        for family in families.values()
    }


def load_meshio() -> Any:
    """Return the meshio module. Its readers and writers know `wedge15`, but its mesh does not."""
    import meshio

    for name in ("wedge15", "pyramid13"):
        meshio._mesh.topological_dimension.setdefault(name, 3)
    complete = {"QU9": "quad9", "P18": "wedge18", "H27": "hexahedron27"}
    meshio.med._med.med_to_meshio_type.update(complete)
    meshio.med._med._read_families = _med_families
    return meshio
