"""What a user must know of a mesh or of steps that are unlike those of the validation."""

from collections.abc import Iterator

import numpy as np

from fem.elements.solids import Solid
from fem.solver.structure import Structure

_FEWEST = 8  # Elements over the depth.
_FEWEST_ACROSS_DUCT = 2.0
_SLACK = 1.2  # For the scatter of a mesh's sizes.
_ASKED = {3: 1.6, 4: 1.3}  # By corners: `mesh.size` over the root of the finer elements' area.
_MINOR = 0.2  # Of the concrete: the triangles left in a mesh of quadrilaterals are far fewer.
_FINE_PART = 25  # Percentile of the sizes; a graded mesh is fine where it matters.
_SLIGHT = 0.05  # Of the largest load.
_SAME_STEPS = 1.25  # A factor on the steps that moves a load by about 1 %.

_LOCKS = "locks once it has cracked, so expect shear failures at too high a load"
_ELEMENTS = {
    "triangle": (
        "gives shear failures at higher loads than quadrilaterals do, by up to 30 %, where the "
        "triangles lie in regular rows; irregular ones come within 6 %"
    ),
    "tetra": _LOCKS,
    "wedge": _LOCKS,
}
# By law: the most elements over the depth that loads have been compared at, and what lies beyond.
_FINEST = {
    "OrthogonalCracks": (16, "a solid strip gains about 7 % when the elements are halved again"),
    "FracturePlastic": (
        32,
        "from 16 to 32, solid strips gain up to 5 % and one with a duct loses 7 %; that may go on",
    ),
}
_IN_3D = (
    "Beams and strips are validated in 2D; in 3D they come out up to a tenth weaker, but thin "
    "strips with helices half as strong again as in tests. Punching without shear steel is "
    "validated in 3D. Set the load beside that of `check`."
)
_OF_FORMAT_1 = (
    'The concrete "orthogonal_cracks" is that of format 1. Its loads grow as the mesh is refined, '
    'and it underrates members with web steel. The validated one is "fracture_plastic".'
)


def _name(solid: Solid) -> str:
    """Return the name of a solid's law. A run need not import the laws that it has not."""
    return type(solid.law).__name__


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
        loads = abs(model.stages[-1].action.pattern).sum(axis=0)
        # An axial force may be the largest load, so take the shortest way that any load acts.
        axis = int(np.where(loads >= _SLIGHT * loads.max(), extents, np.inf).argmin())
        heights = np.concatenate([np.ptp(corners[..., axis], axis=1) for corners in cells])
        depth, size = extents[axis], np.percentile(heights, _FINE_PART)
    if _SLACK * depth < _FEWEST * size:
        yield (
            f"The mesh has fewer than {_FEWEST} elements over the depth, and is not validated: a "
            "shear crack cannot find its path, and loads tend to be too high. Reduce mesh.size."
        )
    most, beyond = _FINEST[_name(concrete[0])]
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
    concrete = [solid for solid in structure.solids if _name(solid) in _FINEST]
    notes = [_OF_FORMAT_1] * ("OrthogonalCracks" in map(_name, concrete))
    if concrete:
        notes += _element_notes(concrete)
    if concrete and structure.bars:  # A plain specimen has no depth to go by.
        notes += _size_notes(structure, concrete)
        notes += [_IN_3D] * (structure.model.mesh.dimension == 3)
    return notes


def step_notes(structure: Structure, step_scale: float) -> list[str]:
    """Return a sentence if reinforced concrete is loaded in other steps than the validated ones."""
    reinforced = structure.bars and "FracturePlastic" in map(_name, structure.solids)
    if not reinforced or 1.0 / _SAME_STEPS <= step_scale <= _SAME_STEPS:
        return []
    return [
        "The concrete is validated with solver.step_scale = 1. Shorter steps give lower shear "
        "failures, by 6 to 11 % at a third of the step, and longer ones may overrate them."
    ]
