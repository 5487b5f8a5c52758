"""Drive a single material point, without elements or a solver."""

from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from materials.law import DISSIPATED, STORED, Kind, Points, Want


@dataclass
class History:
    """One row per committed step, and the point as the last step left it."""

    strain: np.ndarray
    stress: np.ndarray
    state: np.ndarray
    points: Points

    @property
    def stored(self):
        return self.state[:, STORED]

    @property
    def dissipated(self):
        return self.state[:, DISSIPATED]

    @property
    def work(self):
        """The work done since the unstrained state, by the trapezoidal rule."""
        strain, stress = (np.vstack([0 * rows[:1], rows]) for rows in (self.strain, self.stress))
        return np.cumsum((0.5 * (stress[1:] + stress[:-1]) * np.diff(strain, axis=0)).sum(axis=1))


def one_point(law, kind, components=None, band=20.0):
    """Return an unstrained point that stands for a square or cube of side `band`."""
    components = components or {Kind.SOLID: 6, Kind.AXIAL: 1, Kind.INTERFACE: 2}.get(kind, 3)
    depth = (0.0, band) if kind == Kind.SOLID else (0.0,)
    outline = np.array([list(product((0.0, band), (0.0, band), depth))], dtype=float)
    return law.points(kind, 1, components, outline)


def ramp(*corners, steps=100):
    """Return a strain path from zero through `corners`, with `steps` equal steps to each."""
    rows = np.array(corners, dtype=float).reshape(len(corners), -1)
    legs = pairwise(np.vstack([0 * rows[:1], rows]))
    return np.vstack([np.linspace(start, end, steps + 1)[1:] for start, end in legs])


def stress_at(law, points, strain, want=Want.STRESS):
    """Return the stress at a strain, from the committed state."""
    points.strain[0] = strain
    law.update(points, want)
    return points.stress[0].copy()


def stiffness_at(law, points, strain, want=Want.TANGENT):
    """Return the law's own matrix at a strain, from the committed state."""
    stress_at(law, points, strain, want)
    return points.stiffness[0].copy()


def numerical_tangent(law, points, strain, step=1e-9):
    """Return d stress / d strain by central differences, from the committed state."""
    strain, probe = np.atleast_1d(strain), replace(points, strain=points.strain.copy())
    columns = [
        stress_at(law, probe, strain + nudge) - stress_at(law, probe, strain - nudge)
        for nudge in step * np.eye(len(strain))
    ]
    return np.column_stack(columns) / (2 * step)


def _commit(law, points, strain):
    stress = stress_at(law, points, strain, Want.STATE)
    points.commit()
    return np.array(strain, dtype=float), stress, points.state[0].copy()


def _history(steps, points):
    return History(*(np.array(column) for column in zip(*steps, strict=True)), points)


def drive_strain(law, kind, path, band=20.0):
    """Commit every strain of `path` in turn."""
    path = np.asarray(path, dtype=float).reshape(len(path), -1)
    points = one_point(law, kind, path.shape[1], band)
    return _history([_commit(law, points, strain) for strain in path], points)


def drive_stress_ratio(law, kind, ratio, strains, band=20.0, control=0, held=0.0):
    """Prescribe strain component `control`, and keep `stress - held` parallel to `ratio`.

    A `ratio` of (1, 0, 0) is a uniaxial test. `held` is a constant stress, such as confinement.
    """
    ratio = np.asarray(ratio, dtype=float) / ratio[control]
    size = len(ratio)
    free = np.arange(size) != control
    condition = (np.eye(size) - np.outer(ratio, np.eye(size)[control]))[free]
    points, strain, steps = one_point(law, kind, size, band), np.zeros(size), []

    def misfit(at):
        return condition @ (stress_at(law, points, at) - held)

    rate = np.zeros(size)
    for target in strains:
        start = strain.copy()
        strain = start + rate * (target - start[control])
        strain[control] = target
        for _ in range(100):
            residual = misfit(strain)
            if np.abs(residual).max() <= 1e-6:
                break
            jacobian = (condition @ stiffness_at(law, points, strain))[:, free]
            change = np.zeros(size)
            change[free] = -np.linalg.lstsq(jacobian, residual, rcond=1e-12)[0]
            for _ in range(30):  # Backtracking stops Newton's method from cycling round a kink.
                if np.linalg.norm(misfit(strain + change)) < np.linalg.norm(residual):
                    break
                change /= 2
            strain += change
        else:
            raise AssertionError(f"no strain holds the stress ratio at {target}: {residual}")
        if target != start[control]:
            rate = (strain - start) / (target - start[control])
        steps.append(_commit(law, points, strain))
    return _history(steps, points)


def assert_descent_matrix(law, points, strain):
    """Assert that the descent matrix at a strain is symmetric and positive definite."""
    matrix = stiffness_at(law, points, strain, Want.DESCENT)
    np.testing.assert_allclose(matrix, matrix.T, atol=1e-10 * np.abs(matrix).max())
    assert np.linalg.eigvalsh(matrix).min() > 0


def assert_admissible(law, kind, path, band=20.0):
    """Assert along a path what the solver relies on, and that dissipation never falls."""
    path = np.asarray(path, dtype=float).reshape(len(path), -1)
    points, dissipated = one_point(law, kind, path.shape[1], band), 0.0
    for strain in path:
        committed = points.state.copy()
        assert_descent_matrix(law, points, strain)
        stress = stress_at(law, points, strain)
        assert np.isfinite(stress).all()
        points.trial[:] = np.nan  # Shows a column that the update leaves out.
        np.testing.assert_allclose(stress_at(law, points, strain, Want.STATE), stress, atol=1e-5)
        np.testing.assert_array_equal(points.state, committed)
        points.commit()
        assert np.isfinite(points.state).all()
        assert points.state[0, STORED] >= -1e-12
        assert points.state[0, DISSIPATED] >= dissipated * (1 - 1e-9) - 1e-12
        dissipated = points.state[0, DISSIPATED]


def random_path(seed, components, size, corners=4, steps=8):
    """Return a path through random strains, each of a magnitude from `size` / 100 to `size`."""
    random = np.random.default_rng(seed)
    scale = size * 10 ** random.uniform(-2, 0, (corners, 1))
    return ramp(*(scale * random.uniform(-1, 1, (corners, components))), steps=steps)
