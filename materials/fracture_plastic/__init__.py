"""Fracture-plastic concrete: smeared cracks at any angle, in series with plastic flow."""

from materials.fracture_plastic.law import FracturePlastic

__all__ = ["FracturePlastic"]
