"""From a push-off block's tables to its model. Nothing here depends on the dimension."""

from functools import partial

import numpy as np

from fem.errors import InputError
from fem.model import Action, Interface, Link, Model, Stage
from fem.schema.concrete import Concrete
from fem.schema.settings import MeshSettings
from fem.specimens.builders import PLATE_STEEL, elastic_concrete, held_load, link_of
from fem.specimens.push_off.readings import PLANE, plane_monitors, readings
from fem.specimens.push_off.rig import Rig, block_rig
from fem.specimens.push_off.springs import Rods, pull_out_law
from fem.specimens.push_off.tables import PushOff, Sliding
from materials.crack_faces import crack_face
from materials.interfaces import RoughCrack
from materials.interlock_analysis import SEATED_GAP
from materials.law import Law
from meshes import Mesh

_STEPS = 40  # Over the slip. The shear rises steeply at first, so the start gets finer ones.

_WIDEST_SEATED = 0.15  # mm. Walraven's cracks that started 0.18 mm wide were not seated.
_WIDE_AND_SEATED = (
    "The faces are taken to touch at the initial opening. For tests with a crack as wide as this, "
    "that gave up to twice the measured shear; if it is held open, set specimen.seated = false."
)


def _links(block: PushOff, concrete: Concrete, rig: Rig) -> list[Link]:
    share = block.area / len(rig.spreads)
    rods = Rods(share * block.k1, share * block.restraint.k2)
    links = [link_of(f"rods.{n}", spread, rods) for n, spread in enumerate(rig.spreads) if block.k1]
    for number, bars in enumerate(block.bars):
        name = f"bars.{number}"
        links.append(link_of(name, rig.opening, pull_out_law(name, bars, concrete)))
    return links


def _stages(block: PushOff, loading: Sliding, rig: Rig) -> list[Stage]:
    stages = []
    if force := block.restraint.prestress * block.area:
        nuts = Action("prestress", -np.mean(rig.spreads, axis=0))
        stages.append(held_load("prestress", nuts, force, at_once=True))
    jack, step = Action("jack", rig.jack), loading.max_slip / _STEPS
    return [
        *stages,
        Stage("engaging", jack, deflection=4.0 * step, step=step / 4.0, stop_past_peak=False),
        Stage("sliding", jack, step=step, stop_past_peak=False),
    ]


def _crack_law(block: PushOff, concrete: Concrete) -> Law:
    try:
        face = crack_face(
            block.law,
            fc=concrete.strength,
            aggregate=concrete.aggregate,
            roughness=concrete.roughness,
        )
    except ValueError as error:
        raise InputError(f"specimen.law: {error}") from None
    return RoughCrack(face, block.initial_opening, least_opening=SEATED_GAP, seated=block.seated)


def block_model(
    block: PushOff, concrete: Concrete, settings: MeshSettings, loading: Sliding, mesh: Mesh
) -> Model:
    """Put the crack, the restraint and the stages on the mesh from `block_mesh`."""
    rig = block_rig(block, settings, mesh, elastic_concrete(concrete), PLATE_STEEL)
    return Model(
        rig.mesh,
        rig.regions,
        rig.supports,
        _stages(block, loading, rig),
        interfaces=[Interface(PLANE, rig.faces, _crack_law(block, concrete), rig.face_thickness)],
        links=_links(block, concrete, rig),
        monitors=plane_monitors(loading),
        derive=partial(readings, block, loading),
        notes=[_WIDE_AND_SEATED] * (block.seated and block.initial_opening > _WIDEST_SEATED),
    )
