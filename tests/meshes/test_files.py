"""Mesh files: every format gives the same mesh, and faults are repaired or named."""

import numpy as np
import pytest

from meshes import MeshError, grid
from meshes.files import read_mesh
from meshes.gmsh_session import gmsh_session
from meshes.groups import group_cells, group_names, polylines
from meshes.mesh import jacobians
from meshes.meshio_types import load_meshio
from meshes.shapes import SHAPES
from tests.models import SOLID_TYPES

BOX = """
Point(1) = {0, 0, 0};
edge[] = Extrude {0, 20, 0} { Point{1}; Layers{2}; };
face[] = Extrude {30, 0, 0} { Curve{edge[1]}; Layers{2}; RECOMBINE };
"""
PLANE = 'Physical Surface("body") = {face[1]}; Physical Curve("end") = {face[0]};\n'
SOLID = """
body[] = Extrude {0, 0, 10} { Surface{face[1]}; Layers{1}; RECOMBINE };
Physical Volume("body") = {body[1]};
Physical Surface("end") = Surface In BoundingBox {29, -1, -1, 31, 21, 11};
"""
INP = """*Heading
*Node, nset=all
10, 0., 0.
20, 10., 0.
** A comment among the nodes.
30, 10., 10.
*NODE
40, 0., 1.D1
50, 20., 0.
99, 70., 70.
*Element, type=cpe4r, elset=Left
7, 10, 40,
30, 20
*Element, type=CPE3, elset=Right
3, 20, 50, 30
*Elset, elset=both
left, RIGHT
*Nset, nset=foot, generate
10, 20, 10
"""


def box_script(cell_type):
    shape = SHAPES[cell_type]
    script = BOX.replace("RECOMBINE", "Recombine;" * (shape.simplex_axes == 0))
    rest = SOLID.replace("RECOMBINE", "Recombine;" * (shape.simplex_axes < 3))
    return script + (PLANE if shape.dimension == 2 else rest)


def exported(folder, cell_type, suffix, **options):
    """Return the file of a box of 30 x 20 (x 10), as gmsh itself writes it."""
    (folder / "box.geo").write_text(box_script(cell_type))
    shape = SHAPES[cell_type]
    options = {"ElementOrder": 1 + shape.quadratic, "SecondOrderIncomplete": 1} | options
    with gmsh_session() as gmsh:
        gmsh.merge(str(folder / "box.geo"))
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(shape.dimension)
        gmsh.write(str(folder / f"box{suffix}"))
    return folder / f"box{suffix}"


def written(path, points, cells, **data):
    meshio = load_meshio()
    meshio.write(
        path, meshio.Mesh(np.pad(points, [(0, 0), (0, 3 - points.shape[1])]), cells, **data)
    )
    return path


def volume(mesh):
    return sum(
        (np.linalg.det(jacobians(mesh.points, b, b.shape.full[0])) @ b.shape.full[1]).sum()
        for b in mesh.blocks
    )


def assert_is_the_box(mesh, cell_type, body="body", end="end"):
    (block,) = mesh.blocks
    assert (block.cell_type, block.region) == (cell_type, body)
    assert volume(mesh) == pytest.approx(600.0 if mesh.dimension == 2 else 6000.0)
    # The cells are affine, so a node in a wrong place makes the Jacobian vary.
    slopes = jacobians(mesh.points, block, block.shape.nodes)
    assert np.ptp(slopes, axis=1).max() < 1e-6
    assert len(np.unique(block.cells)) == len(mesh.points)
    assert np.array_equal(mesh.node_sets[end], np.flatnonzero(mesh.points[:, 0] > 29.99))


@pytest.mark.parametrize("cell_type", SOLID_TYPES)
@pytest.mark.parametrize("suffix", [".msh", ".inp", ".med"])
def test_every_cell_comes_back_from_the_files_of_gmsh(tmp_path, cell_type, suffix):
    if suffix == ".med":
        pytest.importorskip("h5py")
    mesh = read_mesh(exported(tmp_path, cell_type, suffix))

    # In an .inp, gmsh gives each entity a set of its own as well.
    assert_is_the_box(mesh, cell_type, mesh.blocks[0].region if suffix == ".inp" else "body")
    assert len(group_cells(mesh, "body", mesh.dimension)) == len(mesh.blocks[0].cells)


@pytest.mark.parametrize("cell_type", SOLID_TYPES)
@pytest.mark.parametrize("suffix", [".vtu", ".xdmf"])
def test_every_cell_comes_back_with_its_labels(tmp_path, cell_type, suffix):
    if suffix == ".xdmf":
        pytest.importorskip("h5py")
    box = grid(*[[0, 15, 30], [0, 20], [0, 10]][: SHAPES[cell_type].dimension], cell_type=cell_type)
    cells = box.blocks[0].cells
    labels = {
        "cell_data": {"material": [np.full(len(cells), 7)]},
        "point_data": {"held": (box.points[:, 0] == 30).astype(int)},
    }
    path = written(tmp_path / f"box{suffix}", box.points, [(cell_type, cells)], **labels)

    assert_is_the_box(read_mesh(path), cell_type, "material=7", "held=1")


@pytest.mark.parametrize("cell_type", SOLID_TYPES)
def test_a_script_is_meshed_with_the_element_asked_for(tmp_path, cell_type):
    (tmp_path / "box.geo").write_text(box_script(cell_type))

    assert_is_the_box(read_mesh(tmp_path / "box.geo", cell_type=cell_type), cell_type)


@pytest.mark.parametrize("cell_type", ["quad8", "wedge15", "hexahedron20"])
@pytest.mark.parametrize("suffix", [".msh", ".med"])
def test_complete_quadratic_cells_lose_their_inner_nodes(tmp_path, cell_type, suffix):
    if suffix == ".med":
        pytest.importorskip("h5py")
    path = exported(tmp_path, cell_type, suffix, SecondOrderIncomplete=0)

    assert_is_the_box(read_mesh(path), cell_type)


@pytest.mark.parametrize(
    "options",
    [{"Binary": 1}, {"MshFileVersion": 2.2}, {"MshFileVersion": 2.2, "Binary": 1}, {"SaveAll": 1}],
)
def test_the_variants_of_msh(tmp_path, options):
    assert_is_the_box(read_mesh(exported(tmp_path, "tetra", ".msh", **options)), "tetra")


@pytest.mark.parametrize("binary", [False, True])
def test_a_physical_tag_of_format_2_belongs_to_the_element(tmp_path, binary):
    meshio, box = load_meshio(), grid([0, 15, 30], [0, 20])
    edges = box.boundary()[0].cells
    tags = [1 + (box.points[edges, 0] == 30).all(axis=1), np.array([3, 4])]
    found = meshio.Mesh(
        np.pad(box.points, [(0, 0), (0, 1)]),
        [("line", edges), ("quad", box.blocks[0].cells)],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": [0 * own for own in tags]},
        field_data={"rest": [1, 1], "end": [2, 1], "left": [3, 2]},
    )
    meshio.write(tmp_path / "a.msh", found, file_format="gmsh22", binary=binary)
    mesh = read_mesh(tmp_path / "a.msh")

    assert mesh.points[mesh.node_sets["end"], 0].tolist() == [30, 30]
    assert {block.region: len(block.cells) for block in mesh.blocks} == {"left": 1, "surface 4": 1}


def test_loose_lines_and_shells_are_told_to_be_left_out(tmp_path):
    box = grid([0, 30], [0, 20], [0, 10], cell_type="hexahedron")
    points = np.vstack([box.points, [[5, 5, 5], [25, 5, 5]]])
    cells = [("hexahedron", box.blocks[0].cells), ("line", [[8, 9]]), ("triangle", [[0, 8, 9]])]
    lines, shells = read_mesh(written(tmp_path / "a.vtu", points, cells)).facts.notes

    assert "line elements in no group (1) are left out" in lines
    assert "no faces of solids (1) are left out" in shells


def test_a_med_family_needs_no_group(tmp_path):
    pytest.importorskip("h5py")

    assert_is_the_box(read_mesh(exported(tmp_path, "quad", ".med", SaveAll=1)), "quad")


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_bodies_of_a_step_file_are_joined(tmp_path, dimension):
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        for x in (0, 30):
            occ.addRectangle(x, 0, 0, 30, 20) if dimension == 2 else occ.addBox(x, 0, 0, 30, 20, 1)
        occ.synchronize()
        gmsh.write(str(tmp_path / "two.step"))
    mesh = read_mesh(tmp_path / "two.step", size=15)

    assert volume(mesh) == pytest.approx(1200.0)
    assert len({block.region for block in mesh.blocks}) == 2
    assert "curve 1" in group_names(mesh)

    text = (tmp_path / "two.step").read_text()
    (tmp_path / "two.step").write_text(text.replace(".MILLI.", ".CENTI."))
    assert volume(read_mesh(tmp_path / "two.step")) == pytest.approx(1200.0 * 10**dimension)


def test_the_unit_scales_the_mesh_but_not_the_element_size(tmp_path):
    path = tmp_path / "plate.geo"
    path.write_text('SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 0.4, 0.2};')
    mesh = read_mesh(path, scale=1000.0, size=20.0, cell_type="quad")

    assert volume(mesh) == pytest.approx(400 * 200)
    assert mesh.offsets[-1] == pytest.approx(20 * 10, rel=0.2)


def test_an_input_file_as_people_write_it_is_repaired(tmp_path):
    (tmp_path / "a.inp").write_text(INP)
    mesh = read_mesh(tmp_path / "a.inp")

    assert {b.region: b.cell_type for b in mesh.blocks} == {"Left": "quad", "Right": "triangle"}
    assert volume(mesh) == pytest.approx(150.0)  # The quadrilateral ran clockwise.
    assert len(mesh.points) == 5
    assert mesh.points[mesh.node_sets["foot"]].tolist() == [[0, 0], [10, 0]]
    assert len(group_cells(mesh, "both", 2)) == 2


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("10, 40,\n30, 20", "10, 40, 20, 30", r"flat or tangled, the first at \(5, 5\)"),
        ("20, 50, 30", "20, 51, 30", "line 14: .* uses node 51"),
        ("CPE3", "CAX3", "line 14: .* unsupported type 'CAX3'"),
        ("CPE3, elset=Right\n3, 20", "C3D5, elset=Right\n3, 10, 40, 20", "cells of type pyramid"),
        ("CPE3, elset=Right\n3, 20", "CPS6, elset=Right\n3, 10, 40, 99, 20", "linear and quad"),
        ("50, 20., 0.", "50, 20., 0., 5.", "x-y plane"),
        ("50, 20., 0.", "50, nan, 0.", "not numbers"),
        ("50, 20., 0.", "50; 20; 0", "line 9: a node is"),
        ("*Heading", "*Include, input=b.inp", "line 1: .* reads another file"),
        ("*Heading", "*Instance, name=a\n5., 0., 0.", "line 1: .* has no .End Instance"),
        (
            "3, 20, 50, 30",
            "3, 21, 50, 99\n*Node\n21, 10., 0.",
            r"2 parts .* 'Left' around \(5, 5\); 'Right' .* touch at \(10, 0\)",
        ),
    ],
)
def test_what_cannot_be_repaired_is_named(tmp_path, old, new, words):
    (tmp_path / "a.inp").write_text(INP.replace(old, new))

    with pytest.raises(MeshError, match=f"a.inp: .*{words}"):
        read_mesh(tmp_path / "a.inp")


def test_too_many_elements_are_refused_before_they_are_made(tmp_path):
    path = tmp_path / "a.geo"
    for fine in ("Mesh.MeshSizeMax = 1e-6;", "MeshSize{:} = 2;"):
        path.write_text(f'SetFactory("OpenCASCADE"); Box(1) = {{0, 0, 0, 500, 500, 500}}; {fine}')
        with pytest.raises(MeshError, match="the limit is 1,000,000"):
            read_mesh(path)
    with pytest.raises(MeshError, match="4 elements, and the limit is 3"):
        read_mesh(exported(tmp_path, "quad", ".msh"), limit=3)


@pytest.mark.parametrize("suffix", [".geo", ".step", ".msh", ".inp", ".med", ".vtu", ".xdmf", ".x"])
@pytest.mark.parametrize("content", [b"", b"\xff\x00 not a mesh"])
def test_a_file_of_something_else_gets_a_message(tmp_path, suffix, content):
    (tmp_path / f"a{suffix}").write_bytes(content)

    with pytest.raises(MeshError, match=f"a{suffix}: "):
        read_mesh(tmp_path / f"a{suffix}")


def test_xdmf_data_must_lie_beside_it(tmp_path):
    pytest.importorskip("h5py")
    (tmp_path / "a.xdmf").write_text('<Xdmf><DataItem Format="HDF">../b.h5:/x</DataItem></Xdmf>')

    with pytest.raises(MeshError, match="in its folder"):
        read_mesh(tmp_path / "a.xdmf")


def test_lines_join_into_chains_and_rings():
    points = np.array([[0, 0], [1, 0], [2, 0], [2, 1], [5, 0], [6, 0], [6, 1]], dtype=float)
    lines = np.array([[1, 2, 2], [4, 5, 5], [3, 2, 2], [0, 1, 1], [6, 4, 4], [5, 6, 6]])
    chain, ring = polylines(points, lines)

    assert chain.tolist() == [[0, 0], [2, 0], [2, 1]]
    assert ring.tolist() == [[5, 0], [6, 0], [6, 1], [5, 0]]
