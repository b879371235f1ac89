"""All the Numba code. Arrays go in and come out; nothing here knows of scenarios or files."""

from particles.kernels.bins import Sums, add_trials, new_bins, occupied
from particles.kernels.law import Surroundings, probabilities
from particles.kernels.neighbourhood import (
    Search,
    gaussian_means,
    ring_radii,
    ring_sums,
    search_among,
)
from particles.kernels.responses.custom import ResponseFunction

__all__ = [
    "ResponseFunction",
    "Search",
    "Sums",
    "Surroundings",
    "add_trials",
    "gaussian_means",
    "new_bins",
    "occupied",
    "probabilities",
    "ring_radii",
    "ring_sums",
    "search_among",
]
