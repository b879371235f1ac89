"""Sums over the neighbours of points in continuous space."""

from particles.kernels.neighbourhood.search import Search, search_among
from particles.kernels.neighbourhood.sums import gaussian_means, ring_radii, ring_sums

__all__ = ["Search", "gaussian_means", "ring_radii", "ring_sums", "search_among"]
