"""From a deck to the closed-form models of `fem.design`. It runs no analysis."""

from fem.checking.checks import Assessment, Check
from fem.checking.formulas import closed_form

__all__ = ["Assessment", "Check", "closed_form"]
