"""The concrete of format 1, after Červenka and Papanikolaou. Its results must not change."""

from materials.orthogonal_cracks.law import OrthogonalCracks

__all__ = ["OrthogonalCracks"]
