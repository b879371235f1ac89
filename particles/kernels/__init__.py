"""All the Numba code. Arrays go in and come out; nothing here knows of scenarios or files."""

from particles.kernels.bins import Sums, add_trials, new_bins, occupied
from particles.kernels.law import Surroundings, probabilities
from particles.kernels.responses.custom import ResponseFunction

__all__ = [
    "ResponseFunction",
    "Sums",
    "Surroundings",
    "add_trials",
    "new_bins",
    "occupied",
    "probabilities",
]
