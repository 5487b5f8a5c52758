"""The one problem that every code solves: as our model, and as plain numbers for the others."""

from dataclasses import replace
from typing import Any

import numpy as np

import fem
from benchmarks.measuring import DECK
from fem.elements.bars import embed
from fem.model import Action, Model, Stage
from materials.orthogonal_cracks import OrthogonalCracks
from meshes.locate import Locator

STEP = 0.02  # mm; about as many steps to the peak as the default control takes.
FURTHEST = 4.0  # mm; the peak is near 2.6.
# At this size the mesh has no wedges, which OpenSees lacks.
_MESHES = {2: {}, 3: {"specimen.dimension": 3, "mesh.size": 34, "mesh.layer": 67}}
# OOFEM's cracks are orthogonal and fixed, so its shear factor is that of our law of the same kind.
_FIXED_CRACKS = {"shear_factor": OrthogonalCracks.shear_factor}


def strip(dimension: int, integration: str = "reduced", concrete: str | None = None) -> Model:
    """Return the example with perfect bond, no self-weight, and a jack moved in fixed steps."""
    changes = {
        "specimen.bars.0.bond": "perfect",
        "loading.self_weight": False,
        "mesh.integration": integration,
        # Stated, so that every program and every commit has the same, with no restraint by bars.
        "concrete.ft": 2.24,
        "concrete.gf": 0.144,
    } | ({"concrete.model": concrete} if concrete else {})
    model = fem.load_deck(DECK, changes | _MESHES[dimension]).build()
    jack = Action("jack", np.sign(model.stages[-1].action.pattern), "movement")
    return replace(model, stages=[Stage("to failure", jack, deflection=FURTHEST, step=STEP)])


def plain(model: Model) -> dict[str, Any]:
    """Return a model as lists and numbers. Nodes count from 0, and are sorted along the span."""
    mesh, concrete = model.mesh, model.regions["concrete"]
    order = np.lexsort(mesh.points.T[::-1].round(3))
    number = np.argsort(order)
    copies = concrete.thickness if mesh.dimension == 3 else 1.0  # A half stands for the whole.
    locator = Locator(mesh)
    bars = []
    for bar in model.bars:
        laid = embed(bar, locator, 0)
        (yield_strain, fy), (last_strain, fu) = bar.steel.curve
        bars.append(
            {
                "points": laid.points.tolist(),
                "hosts": number[np.vstack([laid.hosts, laid.hosts[-1:]])].tolist(),
                "weights": np.vstack([laid.weights[:, 0], laid.weights[-1:, 1]]).tolist(),
                "area": bar.area / copies,
                "modulus": bar.steel.modulus,
                "fy": fy,
                "hardening": (fu - fy) / (last_strain - yield_strain),
            }
        )
    held = [
        np.concatenate([[], *(number[s.nodes] for s in model.supports if axis in s.axes)])
        for axis in "xyz"[: mesh.dimension]
    ]
    cells: dict[str, list[list[int]]] = {"concrete": [], "plates": []}
    for block in mesh.blocks:
        cells[block.region] += number[block.cells].tolist()
    keys = ("modulus", "poisson", "fc", "ft", "gf", "crushing_displacement")
    return {
        "dimension": mesh.dimension,
        "points": mesh.points[order].tolist(),
        "cells": cells,
        "thickness": concrete.thickness,
        "copies": copies,
        "concrete": {key: getattr(concrete.law, key) for key in keys} | _FIXED_CRACKS,
        "plates": {key: getattr(model.regions["plates"].law, key) for key in keys[:2]},
        "bars": bars,
        "held": [np.unique(nodes).astype(int).tolist() for nodes in held],
        "jack": number[model.stages[-1].action.pattern.any(axis=1)].tolist(),
        "step": STEP,
        "steps": round(FURTHEST / STEP),
        "tolerance": fem.SolverSettings().tolerance,
    }
