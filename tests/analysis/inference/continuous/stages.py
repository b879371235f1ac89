"""The method in continuous space on its own, without the lattice description."""

from analysis.inference.continuous.response import response_of
from analysis.inference.positions import tracks_of


def response(tracks, step=None, **options):
    return response_of(tracks_of(tracks).trials, step, 0, **options)


def concluded(tracks):
    return response(tracks, with_curves=False).conclusion
