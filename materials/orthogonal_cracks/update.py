"""The loop over a block of fracture-plastic points."""

import numpy as np

from materials.compiled import helper, kernel
from materials.law import Array, Want
from materials.menetrey_willam import read_surface
from materials.orthogonal_cracks import layout as at
from materials.orthogonal_cracks.crushing import return_map
from materials.orthogonal_cracks.history import (
    read_cracks,
    read_frame,
    read_vector,
    write_cracks,
    write_energies,
    write_flow,
    write_surface,
)
from materials.orthogonal_cracks.layout import Constants
from materials.orthogonal_cracks.stiffness import (
    SCRATCH_SHAPE,
    add_flow,
    local_stiffness,
    rotate_stiffness,
)
from materials.tensors import (
    Tensor,
    deviator,
    extreme_values,
    into_frame,
    out_of_frame,
    principal_frame,
)

_STRESS, _TANGENT, _STATE = int(Want.STRESS), int(Want.TANGENT), int(Want.STATE)


@helper
def _hooke(c: Constants, e: Tensor, plane_stress: bool) -> Tensor:
    twice, lame = 2.0 * c.shear, c.bulk - 2.0 * c.shear / 3.0
    if plane_stress:
        common = lame * twice / (lame + twice) * (e[0] + e[1])
        return common + twice * e[0], common + twice * e[1], 0.0, twice * e[3], 0.0, 0.0
    common = lame * (e[0] + e[1] + e[2])
    x, y, z = common + twice * e[0], common + twice * e[1], common + twice * e[2]
    return x, y, z, twice * e[3], twice * e[4], twice * e[5]


@kernel
def update_block(
    c: Constants,
    plane_stress: bool,
    want: int,
    elastic: Array,
    outline: Array,
    strains: Array,
    state: Array,
    trial: Array,
    stresses: Array,
    stiffness: Array,
) -> None:
    """Do `Law.update`. For `Want.STATE`, `trial` arrives as a copy of `state`."""
    size = strains.shape[1]
    plane = size == 3
    work = np.empty(SCRATCH_SHAPE)
    for p in range(strains.shape[0]):
        x, y, z = read_vector(strains, p, 0)
        if plane:
            strain = x, y, 0.0, 0.5 * z, 0.0, 0.0
        else:
            xy, yz, xz = read_vector(strains, p, 3)
            strain = x, y, z, 0.5 * xy, 0.5 * yz, 0.5 * xz
        rest = strain
        intact = state[p, at.CRACKED] == 0.0
        if state[p, at.KAPPA] > 0.0:
            intact = False
            a, b = read_vector(state, p, at.PLASTIC), read_vector(state, p, at.PLASTIC + 3)
            x, y, z, xy, yz, xz = strain
            rest = x - a[0], y - a[1], z - a[2], xy - b[0], yz - b[1], xz - b[2]

        stress = _hooke(c, rest, plane_stress)
        dissipated = 0.0
        if (
            intact
            and deviator(stress)[1] <= state[p, at.SURFACE]
            and extreme_values(stress)[0] <= c.ft
        ):
            if want != _STRESS and want != _STATE:
                for i in range(size):
                    for j in range(size):
                        stiffness[p, i, j] = elastic[i, j]
        else:
            rotating = state[p, at.CRACKED] != at.FIXED
            frame = principal_frame(rest, plane) if rotating else read_frame(state, p)
            local = into_frame(rest, frame)
            if rotating:
                local = local[0], local[1], local[2], 0.0, 0.0, 0.0
            cracks = read_cracks(state, outline, p, frame)
            surface = read_surface(c.plastic, state, p, at.SURFACE)
            cracking, flow, kappa = return_map(c, cracks, surface, local, plane_stress)
            stress = out_of_frame(cracking.stress, frame)
            if want == _STATE:
                if flow > 0.0:
                    write_flow(c, trial, outline, p, stress, flow, kappa, plane)
                dissipated = write_cracks(c, trial, p, cracks, cracking, frame)
            elif want != _STRESS:
                exact = want == _TANGENT
                local_stiffness(
                    work, c, cracks, local, cracking, flow, rotating, plane_stress, exact
                )
                if flow > 0.0:
                    add_flow(work, c, surface, cracking.stress, kappa, exact)
                rotate_stiffness(work, frame, stiffness, p)

        if want == _STATE:
            write_surface(c, trial, p, stress)
            write_energies(trial, p, strain, stress, dissipated)
        if plane:
            stresses[p, 0], stresses[p, 1], stresses[p, 2] = stress[0], stress[1], stress[3]
        else:
            for i in range(6):
                stresses[p, i] = stress[i]
