"""An elastic plate with a round hole, in tension: a model built in Python, without a deck."""

import numpy as np
from matplotlib.figure import Figure

import fem
from fem.model import Action, Model, Region, Stage, Support, surface_forces
from materials.elastic import Elastic
from meshes import Block, Mesh, at, grid

# A quarter of a round plate: a grid in radius and angle, bent into shape. Lengths are in mm.
hole, rim = 50.0, 2000.0
polar = grid(np.geomspace(hole, rim, 81), np.linspace(0.0, np.pi / 2, 37))
radius, angle = polar.points.T
points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
mesh = Mesh(points, (Block("quad", polar.blocks[0].cells, "plate"),))

# A uniform stress along x is the x part of a pull normal to the rim. Scale it to a load of 1 N.
forces = surface_forces(mesh, mesh.facets(np.flatnonzero(radius == rim)), pressure=-1.0) * [1, 0]
pull = Action("pull", forces / forces.sum())

model = Model(
    mesh,
    regions={"plate": Region(Elastic(30_000.0), thickness=1.0)},
    supports=[Support("left", mesh.nodes(at(x=0)), "x"), Support("base", mesh.nodes(at(y=0)), "y")],
    stages=[Stage("pull", pull, "load", load=rim, step=rim)],  # 1 MPa
)
stress = fem.run(model).last.stress[:, 0]  # The mean xx stress of each cell.

# Kirsch's solution for an infinite plate, in the row of cells beside the y axis.
corners = mesh.points[mesh.blocks[0].cells]
row = (corners[:, :, 0].min(axis=1) < 1e-6) & (corners[:, :, 1].max(axis=1) < 5 * hole)
y = corners[row, :, 1].mean(axis=1)
kirsch = 1 + 0.5 * (hole / y) ** 2 + 1.5 * (hole / y) ** 4
assert np.allclose(stress[row], kirsch, rtol=0.02)

figure = Figure((10, 4), layout="constrained")
field, section = figure.subplots(1, 2)
colours = field.tripcolor(*mesh.points.T, mesh.blocks[0].cells[:, [0, 1, 2]], facecolors=stress)
field.tripcolor(*mesh.points.T, mesh.blocks[0].cells[:, [0, 2, 3]], facecolors=stress)
field.set(xlim=(0, 250), ylim=(0, 250), aspect="equal", xlabel="x (mm)", ylabel="y (mm)")
figure.colorbar(colours, label="stress along x (MPa)")
section.plot(y, kirsch, label="Kirsch")
section.plot(y, stress[row], "o", markersize=4, label="FE")
section.set(xlabel="y (mm), at x = 0", ylabel="stress along x (MPa)")
section.legend()
figure.savefig("plate-with-hole.png", dpi=140)
