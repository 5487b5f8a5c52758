"""The closed-form models of a slab strip, applied to its deck."""

from fem.specimens.slab_strip.formulas.assessment import assess

__all__ = ["assess"]
