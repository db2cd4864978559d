"""The two methods that the paper compares funBIalign with."""

from funbialign.baselines.prob_kma.protocol import probkma
from funbialign.baselines.scrimp import MatrixProfile

__all__ = ["MatrixProfile", "probkma"]
