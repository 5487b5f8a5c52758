"""What a user must know of a mesh that is unlike those of the validation."""

from collections.abc import Iterator

import numpy as np

from fem.elements.solids import Solid
from fem.solver.structure import Structure
from materials.fracture_plastic import FracturePlastic
from materials.orthogonal_cracks import OrthogonalCracks

_FEWEST = 8  # Elements over the depth.
_FEWEST_ACROSS_DUCT = 2.0
_SLACK = 1.2  # For the scatter of a mesh's sizes.
_ASKED = {3: 1.6, 4: 1.3}  # By corners: `mesh.size` over the root of the finer elements' area.
_MINOR = 0.2  # Of the concrete: the triangles left in a mesh of quadrilaterals are far fewer.
_FINE_PART = 25  # Percentile of the sizes; a graded mesh is fine where it matters.

_LOCKS = "locks once it has cracked, so expect shear failures at too high a load"
_ELEMENTS = {
    "triangle": "gives shear failures at higher loads than quadrilaterals do, by 10 to 30 %",
    "tetra": _LOCKS,
    "wedge": _LOCKS,
}
_INCOMPLETE = (
    'The validation of the concrete "fracture_plastic" is not complete, and in 3D it has none. It '
    "tends to overrate strips with ducts and deep beams with web steel. Compare its load with that "
    'of the default, "orthogonal_cracks". The shear transfer counts its dowels as the remainder.'
)
# The most elements over the depth that the loads have been compared at, and what lies beyond.
_FINEST: dict[type, tuple[int, str]] = {
    OrthogonalCracks: (16, "a solid strip gains about 7 % when the elements are halved again"),
    FracturePlastic: (32, "up to there the loads show no trend, but beyond it they may rise"),
}


def _element_notes(concrete: list[Solid]) -> Iterator[str]:
    total = sum(solid.weight.sum() for solid in concrete)
    for name in dict.fromkeys(solid.block.cell_type for solid in concrete):
        own = [solid for solid in concrete if solid.block.cell_type == name]
        validated = "quad" if own[0].block.shape.dimension == 2 else "hexahedron"
        if sum(solid.weight.sum() for solid in own) < _MINOR * total:
            continue
        if name != validated:
            errs = _ELEMENTS.get(
                name, f"is not validated; with several material points it {_LOCKS}"
            )
            yield f"The element {name} {errs}. The validated one is {validated} (mesh.element)."
        elif not all(solid.stabilised for solid in own):
            yield f"Full integration is not validated; it {_LOCKS}. Use reduced (mesh.integration)."


def _size_notes(structure: Structure, concrete: list[Solid]) -> Iterator[str]:
    model = structure.model
    cells = [model.mesh.points[solid.block.cells] for solid in concrete]
    extents = np.ptp(
        np.vstack([corners.reshape(-1, corners.shape[2]) for corners in cells]), axis=0
    )
    sizes = [_ASKED.get(solid.block.shape.corners, 1.0) * solid.sizes for solid in concrete]
    depth, size = extents.min(), np.percentile(np.concatenate(sizes), _FINE_PART)
    if model.mesh.dimension == 3:  # Its cells may be long across the width.
        axis = int(abs(model.stages[-1].action.pattern).sum(axis=0).argmax())
        heights = np.concatenate([np.ptp(corners[..., axis], axis=1) for corners in cells])
        depth, size = extents[axis], np.percentile(heights, _FINE_PART)
    if _SLACK * depth < _FEWEST * size:
        yield (
            f"The mesh has fewer than {_FEWEST} elements over the depth, and is not validated: a "
            "shear crack cannot find its path, and loads tend to be too high. Reduce mesh.size."
        )
    most, beyond = _FINEST[type(concrete[0].law)]
    if depth > _SLACK * most * size:
        yield (
            f"The mesh has more than {most} elements over the depth, and is not validated: "
            f"{beyond}. Compare a coarser mesh."
        )
    if any(
        np.ptp(void.polygon(), axis=0).max() < _FEWEST_ACROSS_DUCT * size for void in model.voids
    ):
        yield (
            f"A duct is less than {_FEWEST_ACROSS_DUCT:g} elements wide, so the analysis "
            "understates what it costs. Reduce mesh.size."
        )


def mesh_notes(structure: Structure) -> list[str]:
    """Return a sentence for each way in which a mesh leaves what is validated, with its error."""
    concrete = [solid for solid in structure.solids if type(solid.law) in _FINEST]
    notes = [_INCOMPLETE] * any(isinstance(solid.law, FracturePlastic) for solid in concrete)
    if concrete:
        notes += _element_notes(concrete)
    if concrete and structure.bars:  # A plain specimen has no depth to go by.
        notes += _size_notes(structure, concrete)
    return notes
