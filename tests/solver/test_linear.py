from importlib.util import find_spec

import numpy as np
import pytest

import fem
from fem.elements.group import Group
from fem.model import Model, Region, Stage
from fem.solver import linear, memory, multifrontal
from fem.solver.structure import Structure
from materials.law import Want
from meshes import grid
from tests.models import CONCRETE, end_pull, symmetry_supports

needs_pardiso = pytest.mark.skipif(not find_spec("pymklpardiso"), reason="it has no wheel here")


def block(*divisions):
    mesh = grid(*(10.0 * np.arange(n + 1) for n in divisions), cell_type="hexahedron")
    stage = Stage("pull", end_pull(mesh), "load", load=100.0)
    return Model(mesh, {"concrete": Region(CONCRETE)}, symmetry_supports(mesh), [stage])


@pytest.mark.parametrize(
    "kind, definite",
    [
        (linear.EnvelopeCholesky, True),
        (linear.Multifrontal, True),
        (linear.SparseLU, True),
        (linear.SparseLU, False),
        pytest.param(linear.Pardiso, True, marks=needs_pardiso),
        pytest.param(linear.Pardiso, False, marks=needs_pardiso),
    ],
)
def test_every_solver_solves_and_refactorises(kind, definite):
    structure, random = Structure(block(6, 3, 3)), np.random.default_rng(0)
    structure.forces(np.zeros(len(structure.places)), Want.DESCENT)
    pattern, values = structure.pattern, structure.stiffness()
    if not definite:
        values *= random.uniform(0.9, 1.1, len(values))
    solver, wanted = kind(pattern, definite), random.normal(size=pattern.size)
    for scale in (1.0, 3.0):
        solver.factorise(scale * values)
        found = solver.solve(pattern.matrix(scale * values) @ wanted)
        np.testing.assert_allclose(found, wanted, atol=1e-7)
    if definite:
        with pytest.raises(linear.SingularMatrix):
            solver.factorise(0.0 * values)


def test_factors_that_would_not_fit_are_refused_before_any_step():
    with pytest.raises(fem.InputError, match=r"needs about .* GB.*larger elements"):
        fem.run(block(6, 3, 3), solver=fem.SolverSettings(max_memory=1e-5))


@pytest.mark.parametrize(
    "membership, files",
    [
        ("0::/job/step", {"job/memory.max": "2000000000", "job/step/memory.max": "max"}),
        ("0::/seen/from/the/host", {"memory.max": "2000000000"}),
        ("3:cpu:/\n4:memory:/job\n0::/", {"memory/job/memory.limit_in_bytes": "2000000000"}),
    ],
)
def test_the_limit_is_a_workers_share_of_its_control_group(
    tmp_path, monkeypatch, membership, files
):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(memory, "_MEMBERSHIPS", tmp_path / "membership")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    assert memory.memory_limit()[0] == 2e9
    monkeypatch.setenv(memory.WORKERS_VARIABLE, "1000000")
    with pytest.raises(fem.InputError, match=r"limit is 2e-06 GB .*container.* fewer --jobs"):
        fem.run(block(6, 3, 3))


@needs_pardiso
@pytest.mark.parametrize(
    "fault, status, reason",
    [
        ("not enough memory", "interrupted", "out of memory"),
        ("zero pivot / numerical factorization failure", "not_converged", "no equilibrium"),
    ],
)
def test_only_a_zero_pivot_is_a_lack_of_equilibrium(monkeypatch, fault, status, reason):
    def refactor(*_):
        raise RuntimeError(f"PARDISO phase 22 failed: {fault}")

    monkeypatch.setattr("pymklpardiso.PardisoSolver.refactor", refactor)
    summary = fem.run(block(2, 1, 1), solver=fem.SolverSettings(linear="pardiso")).summary
    assert summary["status"] == status and reason in summary["reason"]
    assert summary["unconverged_steps"] == (status == "not_converged")


def test_assembly_gives_the_same_digits_on_any_number_of_threads(monkeypatch):
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        structure = Structure(block(48, 10, 10))
        cracking = np.random.default_rng(0).normal(0, 2e-3, len(structure.places))
        found.append((structure.forces(cracking, Want.DESCENT), structure.stiffness()))
    for one, three in zip(*found, strict=True):
        np.testing.assert_array_equal(one, three)
    in_one_piece = structure.forces(cracking, Want.STATE)
    np.testing.assert_allclose(found[0][0], in_one_piece, atol=1e-9)


@pytest.mark.parametrize(
    "cell_type, divisions", [("hexahedron", (9, 6, 5)), ("triangle", (30, 25))]
)
def test_the_sparse_factor_gives_the_same_digits_on_any_number_of_threads(
    monkeypatch, cell_type, divisions
):
    mesh = grid(*(10.0 * np.arange(n + 1) for n in divisions), cell_type=cell_type)
    stage = Stage("pull", end_pull(mesh), "load", load=100.0)
    structure = Structure(
        Model(mesh, {"concrete": Region(CONCRETE)}, symmetry_supports(mesh), [stage])
    )
    structure.forces(np.zeros(len(structure.places)), Want.DESCENT)
    pattern, values, found = structure.pattern, structure.stiffness(), []
    wanted = np.random.default_rng(0).normal(size=pattern.size)
    monkeypatch.setattr(multifrontal, "_LARGE", 0)  # So it is kept in single precision.
    for threads in ("1", "3"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        solver = linear.Multifrontal(pattern, True)
        solver.factorise(values)
        found.append(solver.solve(pattern.matrix(values) @ wanted))
    np.testing.assert_array_equal(*found)
    np.testing.assert_allclose(found[0], wanted, atol=1e-4)


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("cell_type, dimension", [("hexahedron", 3), ("quad", 2)])
def test_the_loops_for_one_point_agree_with_the_general_ones(cell_type, dimension, large):
    random = np.random.default_rng(0)
    mesh = grid(*[10.0 * np.arange(4)] * dimension, cell_type=cell_type)
    stage, held = Stage("pull", end_pull(mesh), "load", load=100.0), symmetry_supports(mesh)
    mesh.points[:] += random.uniform(-2, 2, mesh.points.shape)
    structure = Structure(Model(mesh, {"concrete": Region(CONCRETE)}, held, [stage]))
    if large:
        structure.add_geometric_stiffness()
    moved = random.normal(0, 0.3, len(structure.places))
    for group in structure.groups.values():
        quick, general = np.zeros((2, len(moved)))
        group.update(moved, Want.STRESS, quick)
        Group.update(group, moved, Want.STRESS, general)
        np.testing.assert_allclose(quick, general, atol=1e-7 * abs(general).max())
