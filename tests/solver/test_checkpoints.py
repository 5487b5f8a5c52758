import numpy as np
import pytest

from fem.elements.group import Group
from fem.model import Bar, Model, Region, Stage
from fem.solver.structure import Structure
from materials.elastic import Elastic, Spring
from materials.law import Kind
from meshes import grid
from tests.models import end_pull, symmetry_supports


def tie():
    mesh = grid([0, 50, 100], [0, 10])
    bar = Bar("bar", np.array([[0, 5], [100, 5]]), 10.0, 1.0, Elastic(2e5), Spring(100.0))
    stage = Stage("pull", end_pull(mesh), "load", load=100.0)
    regions = {"concrete": Region(Elastic(3e4))}
    return Structure(Model(mesh, regions, symmetry_supports(mesh), [stage], bars=[bar]))


def with_a_new_kind_in_front(structure):
    spring = Group(Spring(1.0), Kind.AXIAL, np.array([[2]]), np.ones((1, 1, 1, 1)), np.ones(1))
    structure.groups = {"novel.0": spring} | structure.groups
    return structure


def test_states_are_restored_by_name_in_any_order():
    stored, fresh = tie(), tie()
    for number, group in enumerate(stored.groups.values()):
        group.points.state[:] = number + 1
    fresh.groups = dict(reversed(fresh.groups.items()))
    fresh.restore_points(stored.point_states())
    for name, group in stored.groups.items():
        np.testing.assert_array_equal(fresh.groups[name].points.state, group.points.state)


def test_a_new_kind_of_group_does_not_shift_the_numbers_of_format_1():
    structure, names = (
        with_a_new_kind_in_front(tie()),
        ["solid.0", "hourglass.0", "steel.0", "bond.0"],
    )
    states = [structure.groups[name].points.state for name in names]
    structure.restore_points({f"points_{n}": 0 * state + n + 1 for n, state in enumerate(states)})
    assert [state.min() for state in states] == [1, 2, 3, 4]
    assert not structure.groups["novel.0"].points.state.any()


def test_the_checkpoint_of_another_structure_is_refused():
    with pytest.raises(ValueError, match="not those of the model"):
        with_a_new_kind_in_front(tie()).restore_points(tie().point_states())
