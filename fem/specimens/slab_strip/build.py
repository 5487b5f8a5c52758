"""A strip's model: materials, steel, supports and load stages on its mesh."""

import numpy as np

from fem.errors import InputError
from fem.model import Action, Interface, Model, Stage, Support, surface_forces
from fem.schema.concrete import Concrete
from fem.schema.settings import MeshSettings
from fem.specimens import builders
from fem.specimens.slab_strip.ducts import straight_voids
from fem.specimens.slab_strip.meshing import end_plate
from fem.specimens.slab_strip.steel import strip_bars
from fem.specimens.slab_strip.tables import Loading, SlabStrip
from materials.law import Law
from meshes import Mesh, at, split

# Cohesion over tensile strength, and friction, of EN 1992-1-1 with the German annex.
_JOINTS = {"indented": (0.5, 0.9), "rough": (0.4, 0.7), "smooth": (0.2, 0.6)}


def _thickness(strip: SlabStrip) -> float:
    return strip.width if strip.dimension == 2 else 1.0 + strip.halved


def _supports(strip: SlabStrip, mesh: Mesh) -> list[Support]:
    supports = []
    for name, x, kind in zip(("left", "right"), (0.0, strip.length), strip.supports, strict=True):
        nodes = mesh.nodes(at(x=x, y=-builders.plate_thickness(strip.support_width)))
        supports.append(Support(name, nodes, "xy" if kind == "pin" else "y"))
        if strip.dimension == 3 and not strip.halved:
            supports.append(Support(name, nodes[:1], "z"))
    if strip.halved:
        supports.append(builders.symmetry_support(mesh))
    return supports


def _stages(strip: SlabStrip, concrete: Concrete, loading: Loading, mesh: Mesh) -> list[Stage]:
    stages = []
    if loading.self_weight:
        weight = concrete.unit_weight * _thickness(strip)
        stages.append(builders.self_weight(mesh, {"concrete": weight, "precast": weight}))
    if loading.axial:
        x = mesh.points[:, 0]
        faces = mesh.facets(np.union1d(mesh.nodes(at(x=x.min())), mesh.nodes(at(x=x.max()))))
        forces = surface_forces(mesh, faces, pressure=1.0)
        action = Action("axial", forces / forces[x < 0.0, 0].sum())
        stages.append(builders.held_load("axial force", action, loading.axial))

    top = strip.height + builders.plate_thickness(strip.jack_width)
    jack = Action(
        "jack", np.sum([share * builders.line_load(mesh, x, top) for x, share in strip.jacks], 0)
    )
    furthest = loading.max_deflection or strip.furthest_deflection
    for load in loading.unload_at:
        stages.append(Stage("loading", jack, load=load, deflection=furthest, step=loading.step))
        stages.append(Stage("unloading", jack, "load", load=0.0, step=load / 5.0))
    step = None if loading.control == "load" else loading.step
    return [*stages, Stage("to failure", jack, loading.control, loading.max_load, furthest, step)]


def _joint_law(surface: str, concrete: Concrete, precast: Concrete) -> Law:
    from materials.interfaces import Coulomb

    share, friction = _JOINTS[surface]
    weaker = min(concrete, precast, key=lambda table: table.strength).filled()
    assert weaker.ft and weaker.gf
    return Coulomb(
        cohesion=2.0 * share * weaker.ft,
        friction=friction,
        tensile_strength=share * weaker.ft,
        fracture_energy=share * weaker.gf,
    )


def strip_model(
    strip: SlabStrip, concrete: Concrete, settings: MeshSettings, loading: Loading, mesh: Mesh
) -> Model:
    """Put materials, steel, supports and stages on the mesh from `strip_mesh`."""
    section = _thickness(strip), strip.plane
    regions = {
        "concrete": builders.concrete_region(concrete, settings, *section),
        "plates": builders.steel_region(*section),
    }
    interfaces = []
    if strip.precast:
        plate = concrete.with_strength(strip.precast.fcm or concrete.strength)
        regions["precast"] = builders.concrete_region(plate, settings, *section)
        if strip.precast.joint != "tied":
            if loading.axial:
                raise InputError('specimen.precast.joint: with an axial force, use "tied"')
            mesh, faces = split(mesh, "precast", "concrete")
            law = _joint_law(strip.precast.joint, concrete, plate)
            interfaces.append(Interface("joint", faces, law, _thickness(strip)))
    return Model(
        mesh,
        regions,
        _supports(strip, mesh),
        _stages(strip, concrete, loading, mesh),
        bars=strip_bars(strip, concrete, end_plate(strip, loading)),
        interfaces=interfaces,
        voids=straight_voids(strip),
    )
