"""Many runs: batches, sweeps, and the three analyses of a design resistance.

    from fem import load_deck, study
    study.batch("tests.csv", "out").statistics
    study.sweep(load_deck("slab.toml"), "out").cases

Importing this package loads neither the solver nor numpy; the workers do.
"""

from fem.checking.checks import Assessment, Check
from fem.checking.formulas import closed_form
from fem.study.batches import Batch, BatchRow, batch
from fem.study.cases import Case, Sweep
from fem.study.jobs import Outcome
from fem.study.runner import Tally
from fem.study.safety import FeDesign, fe_design
from fem.study.samples import Sample
from fem.study.sweeps import sweep
from fem.study.zones import DuctZones, duct_zones

__all__ = [
    "Assessment",
    "Batch",
    "BatchRow",
    "Case",
    "Check",
    "DuctZones",
    "FeDesign",
    "Outcome",
    "Sample",
    "Sweep",
    "Tally",
    "batch",
    "closed_form",
    "duct_zones",
    "fe_design",
    "sweep",
]
