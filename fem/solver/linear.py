"""Direct solvers behind one interface: factorise, then solve."""

from abc import ABC, abstractmethod
from importlib.util import find_spec
from typing import Any, Literal

import numpy as np
from scipy import sparse

from fem.errors import InputError
from fem.solver import envelope
from fem.solver.memory import memory_limit
from fem.solver.pattern import Pattern
from materials.law import Array

Library = Literal["auto", "scipy", "pardiso"]

_NARROW_ENVELOPE = 80  # Entries in a column, up to which no sparse order is quicker.
_NARROW_BAND = 200  # Up to here SuperLU is as fast as PARDISO.


class SingularMatrix(ArithmeticError):
    """The matrix cannot be factorised."""


def _translated(error: RuntimeError) -> Exception:
    """Tell a zero pivot from a library's other faults, which a shorter step would not cure."""
    text = str(error).lower()
    if "zero pivot" in text or "singular" in text:
        return SingularMatrix(text)
    if any(word in text for word in ("memory", "malloc", "integer overflow")):
        return MemoryError(text)
    return RuntimeError(f"the linear solver failed: {error}")


def _sparse_fill(pattern: Pattern) -> float:
    """Estimate the entries of a triangular factor after nested dissection."""
    size = pattern.size
    per_row = 10.0 * np.log2(size + 1) if pattern.dimension == 2 else 25.0 * size ** (1 / 3)
    return size * min(per_row, pattern.band + 1)


class LinearSolver(ABC):
    """A direct solver for the matrices of one pattern."""

    cost = 0.0  # Of a factorisation, in iterations; 0 if it is too cheap to be worth keeping.

    def __init__(self, pattern: Pattern, definite: bool) -> None:
        self.pattern, self.definite = pattern, definite

    @abstractmethod
    def memory(self) -> float:
        """Estimate the bytes that the factors will take."""

    @abstractmethod
    def factorise(self, values: Array) -> None:
        """Factorise a matrix, or raise `SingularMatrix` or `MemoryError`."""

    @abstractmethod
    def solve(self, right: Array) -> Array:
        """Solve with the last factors."""

    def solve_roughly(self, right: Array) -> Array:
        """Solve to a few digits, if that is quicker: enough for a direction of descent."""
        return self.solve(right)


class EnvelopeCholesky(LinearSolver):
    """For positive definite matrices: the fastest on slender members."""

    _factor: Any = None

    def __init__(self, pattern: Pattern, definite: bool) -> None:
        super().__init__(pattern, definite)
        self._starts = envelope.column_starts(pattern.columns[pattern.starts[1:] - 1])

    def memory(self) -> float:
        return 8.0 * self._starts[-1]

    def factorise(self, values: Array) -> None:
        pattern, starts = self.pattern, self._starts
        if self._factor is None:
            self._taken = np.flatnonzero(pattern.columns >= pattern.rows).astype(np.uint32)
            rows, columns = pattern.rows[self._taken], pattern.columns[self._taken]
            self._places = (starts[rows] + columns - rows).astype(np.uint64)
            self._factor = np.empty(starts[-1] + envelope.PANEL)
            self._panel = np.empty((envelope.PANEL, np.diff(starts).max() + envelope.PANEL))
            self._panel_starts = envelope.packed_starts(starts)
            self._packed = np.zeros(self._panel_starts[-1], np.float32)
        self._is_packed = False
        envelope.fill(self._factor, self._places, values, self._taken)
        self._factor[starts[pattern.size : -1]] = 1.0  # The columns that fill the last panel.
        if not envelope.factorise(self._factor, starts, self._panel):
            raise SingularMatrix

    def solve(self, right: Array) -> Array:
        solution = np.zeros(len(self._starts) - 1)
        solution[: len(right)] = right
        envelope.substitute(self._factor, self._starts, solution)
        return solution[: len(right)]

    def solve_roughly(self, right: Array) -> Array:
        if not self._is_packed:
            envelope.pack(self._factor, self._starts, self._packed, self._panel_starts)
            self._is_packed = True
        solution = np.zeros(len(self._starts) - 1 + envelope.PANEL)
        solution[: len(right)] = right
        envelope.substitute_packed(self._packed, self._panel_starts, solution)
        return solution[: len(right)]


class Multifrontal(LinearSolver):
    """For positive definite matrices of any shape, on several threads."""

    def __init__(self, pattern: Pattern, definite: bool) -> None:
        from fem.solver.multifrontal import SparseFactor

        super().__init__(pattern, definite)
        self._factor = SparseFactor(pattern)
        self.cost = self._factor.cost

    def memory(self) -> float:
        return self._factor.memory()

    def factorise(self, values: Array) -> None:
        if not self._factor.factorise(values):
            raise SingularMatrix

    def solve(self, right: Array) -> Array:
        return self._factor.solve(right)


class SparseLU(LinearSolver):
    """SuperLU, for any matrix."""

    def memory(self) -> float:
        return 40.0 * _sparse_fill(self.pattern)

    def factorise(self, values: Array) -> None:
        from scipy.sparse.linalg import splu

        try:
            self._factors = splu(
                self.pattern.matrix(values).tocsc(),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.001,
                options={"SymmetricMode": True},
            )
        except RuntimeError as error:
            raise _translated(error) from error

    def solve(self, right: Array) -> Array:
        return self._factors.solve(right)


class Pardiso(LinearSolver):
    """Intel's PARDISO, for any matrix. It orders the equations once."""

    _solver: Any = None

    def memory(self) -> float:
        return (10.0 if self.definite else 20.0) * _sparse_fill(self.pattern)

    def factorise(self, values: Array) -> None:
        if not np.isfinite(values).all():
            raise SingularMatrix
        try:
            if self._solver is None:
                self._analyse(values)
            else:
                self._solver.refactor(values[self._taken])
        except RuntimeError as error:
            raise _translated(error) from error

    def _analyse(self, values: Array) -> None:
        from pymklpardiso import PardisoSolver

        pattern = self.pattern
        self._taken = np.flatnonzero((pattern.columns >= pattern.rows) | (not self.definite))
        starts = np.searchsorted(pattern.rows[self._taken], np.arange(pattern.size + 1))
        matrix = sparse.csr_array(
            (values[self._taken], pattern.columns[self._taken], starts), (pattern.size,) * 2
        )
        # METIS ordering. Equilibrium iteration checks the residual, so no refinement is needed.
        kind, options = (2, {1: 2}) if self.definite else (11, {1: 2, 9: 13})
        self._solver = PardisoSolver(matrix, kind, iparms=options)

    def solve(self, right: Array) -> Array:
        try:
            return self._solver.solve(right)
        except RuntimeError as error:
            raise _translated(error) from error


def linear_solver(
    pattern: Pattern, *, definite: bool, library: Library = "auto", memory: float | None = None
) -> LinearSolver:
    """Return the solver that suits a pattern, and matrices that are positive definite or not.

    Raises an InputError if its factors would not fit into `memory` bytes, by default our share.
    """
    installed = find_spec("pymklpardiso") is not None
    if library == "pardiso" and not installed:
        raise InputError("solver.linear: PARDISO is not installed; pip install py-mkl-pardiso")
    band, general = EnvelopeCholesky(pattern, definite), SparseLU(pattern, definite)
    solver: LinearSolver = general
    if library == "auto" and definite:
        narrow = band.memory() <= 8.0 * _NARROW_ENVELOPE * pattern.size
        solver = band if narrow else Multifrontal(pattern, definite)
    elif library == "pardiso" or (library == "auto" and installed and pattern.band > _NARROW_BAND):
        solver = Pardiso(pattern, definite)
    elif definite and band.memory() <= general.memory():
        solver = band
    limit, source = (memory, "solver.max_memory") if memory else memory_limit()
    if solver.memory() > limit:
        faster = "" if installed or definite else ", or install py-mkl-pardiso"
        raise InputError(
            f"mesh.size: factorising {pattern.size:,} unknowns needs about "
            f"{solver.memory() / 1e9:.2g} GB, and the limit is {limit / 1e9:.2g} GB "
            f"({source}); use larger elements or symmetry{faster}"
        )
    return solver
