"""The parameters of concrete with orthogonal cracks, and its output."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from materials.crack_faces import CrackFace
from materials.elastic import isotropic_matrix, require_poisson
from materials.law import Array, Kind, Law, Points, Want, require_positive, require_within
from materials.menetrey_willam import plasticity
from materials.orthogonal_cracks import layout as at
from materials.orthogonal_cracks.interlock import crack_kinematics, linearise_interlock
from materials.orthogonal_cracks.update import update_block
from materials.softening import OPENING_FACTOR, snap_back_band


@dataclass(frozen=True)
class OrthogonalCracks(Law):
    """Up to three cracks at right angles, with Menétrey-Willam plasticity.

    It is the concrete of decks of format 1, and keeps their curves to the digit. Its loads depend
    on the mesh, and its struts cannot turn; prefer `FracturePlastic`. The parameters mean the
    same, except that the volume grows √3 times as fast with `dilatancy`.
    """

    modulus: float
    poisson: float
    fc: float
    ft: float
    gf: float
    softening: Literal["hordijk", "exponential"] = "hordijk"
    fixed_at: float = 1.0
    shear_factor: float = 0.55
    shear_retention: float = 1e-6
    shear_cap: bool = False
    interlock: CrackFace | None = None
    aggregate: float = 16.0
    fc0: float | None = None
    peak_plastic_strain: float | None = None
    crushing_displacement: float = 0.5
    biaxial_ratio: float = 1.16
    dilatancy: float = 0.0
    cracked_strength: float = 0.8

    state_size = at.STATE_SIZE

    def __post_init__(self) -> None:
        require_poisson(self.poisson)
        positive = "modulus fc ft gf shear_factor aggregate crushing_displacement"
        require_positive(**{name: getattr(self, name) for name in positive.split()})
        require_within(
            self,
            fixed_at=(0.0, 1.0),
            shear_retention=(1e-12, 0.999),
            biaxial_ratio=(1.01, 1.4),
            dilatancy=(-0.5, 0.7),
            cracked_strength=(0.3, 1.0),
        )
        if self.softening not in ("hordijk", "exponential"):
            raise ValueError(f"softening must be hordijk or exponential, got {self.softening!r}")
        _ = self.constants  # They check themselves.

    @cached_property
    def constants(self) -> at.Constants:
        """The derived parameters that the kernels read."""
        shear = self.modulus / (2.0 * (1.0 + self.poisson))
        return at.Constants(  # Integers would compile a second kernel.
            modulus=float(self.modulus),
            bulk=self.modulus / (3.0 * (1.0 - 2.0 * self.poisson)),
            shear=shear,
            ft=float(self.ft),
            free_opening=OPENING_FACTOR * self.gf / self.ft,
            exponential=float(self.softening == "exponential"),
            fixed_at=float(self.fixed_at),
            shear_factor=float(self.shear_factor),
            shear_floor=shear * self.shear_retention / (1.0 - self.shear_retention),
            shear_cap=0.18 * math.sqrt(self.fc) if self.shear_cap else math.inf,
            aggregate=float(self.aggregate),
            plastic=plasticity(self, swelling=self.dilatancy),
            cracked_strength=float(self.cracked_strength),
        )

    def update(self, points: Points, want: Want) -> None:
        if want == Want.STATE:
            points.trial[:] = points.state
        update_block(
            self.constants,
            points.kind == Kind.PLANE_STRESS,
            int(want),
            isotropic_matrix(self.modulus, self.poisson, points.kind),
            points.outline,
            points.strain,
            points.state,
            points.trial,
            points.stress,
            points.stiffness,
        )
        if want == Want.STATE and self.interlock is not None:
            linearise_interlock(self.interlock, points.trial)

    def integrity(self, points: Points) -> Array:
        state = points.state
        secant = np.where(
            state[:, at.LARGEST : at.LARGEST + 3] > 0, state[:, at.SECANT : at.SECANT + 3], 1e30
        ).min(axis=1)
        return (
            secant / (secant + self.modulus) / (1.0 + state[:, at.KAPPA] * self.modulus / self.fc)
        )

    def fields(self, points: Points) -> dict[str, Array]:
        state, c = points.state, self.constants.plastic
        _, band, slips = crack_kinematics(state)
        crushed = (state[:, at.KAPPA] - c.peak_strain) * state[:, at.CRUSH_BAND]
        return {
            "plastic_strain": state[:, at.KAPPA],
            "crushing": np.clip(crushed / c.crushing_displacement, 0.0, 1.0),
            "stress_zz": state[:, at.STRESS + 2],
            "crack_width": state[:, at.OPENING : at.OPENING + 3] * state[:, at.BAND : at.BAND + 3],
            "crack_normal": state[:, at.FRAME : at.FRAME + 9].reshape(-1, 3, 3),
            "crack_slip": np.hypot(*slips.T) * band,
        }

    def largest_band(self) -> float:
        return snap_back_band(self.modulus, self.ft, self.gf)
