"""The response against density and against distance, measured with no law assumed."""

import math
from dataclasses import astuple

import numpy as np
import pandas as pd

from analysis.inference.conclusion import LEVEL
from analysis.inference.continuous.blocks import jackknife, leaving_one_out, slopes
from analysis.inference.continuous.design import Design
from analysis.inference.continuous.law import Law
from analysis.inference.continuous.nuisance import Nuisance

_DENSITY_BANDS = 8
_NEAREST, _DISTANCE_RATIO = 0.35, 2**0.75


def against_density(design: Design, law: Law, nuisance: Nuisance) -> pd.DataFrame:
    """The step for a unit of ∇C, in bands of c0 + C. Columns: density, response, low, high."""
    density = design.neighbours.density([law.radius.value])
    level, weight = np.log(law.floor + density.value[0, 0]), (density.gradient[0] ** 2).sum(axis=0)
    # Bands are equally wide, over the range in which Weber's term has most of its weight.
    low, high = np.quantile(
        level, [0.02, 0.995], weights=weight * np.exp(-2 * level), method="inverted_cdf"
    )
    band = np.searchsorted(np.linspace(low, high, _DENSITY_BANDS + 1)[1:-1], level)
    bands = np.flatnonzero(np.bincount(band, weight))
    columns = density.gradient * (band == bands[:, None])[:, None]
    fitted = slopes(leaving_one_out(design.blocks.grams(nuisance.remove(design.step, columns))))
    centres = np.bincount(band, weight * level)[bands] / np.bincount(band, weight)[bands]
    scales = design.steps.scales
    rows = [astuple(jackknife(values * scales.spacing**2 / scales.step)) for values in fitted.T]
    table = pd.DataFrame(rows, columns=["response", "low", "high"])
    return table.assign(density=np.exp(centres, dtype=np.float64))


def against_distance(design: Design) -> pd.DataFrame:
    """The mean move in a frame towards one neighbour, in bands of distance from `near` to `far`.

    `sign` is 1 or −1 where that differs from 0, allowing for the number of bands.
    """
    scales, distances = design.steps.scales, design.neighbours.distances
    furthest = min(2 * scales.spread / scales.spacing, distances[-3])
    count = max(3, int(math.log(furthest / _NEAREST, _DISTANCE_RATIO)) + 1)
    edges = np.r_[0, _NEAREST * _DISTANCE_RATIO ** np.arange(count)]
    is_within = (distances >= edges[:-1, None]) & (distances < edges[1:, None])
    columns = design.neighbours.offsets(is_within / np.maximum(distances, distances[1]))
    nuisance = design.place.including(design.history, design.alignment)
    fitted = slopes(leaving_one_out(nuisance.fair_grams(design.step, columns)))
    rows = []
    for values in fitted.T * scales.spacing / scales.step:
        strict = jackknife(values, level=LEVEL / count)
        rows.append((*astuple(jackknife(values)), (strict.low > 0) - (strict.high < 0)))
    table = pd.DataFrame(rows, columns=["response", "low", "high", "sign"])
    table = table.assign(near=edges[:-1] * scales.spacing, far=edges[1:] * scales.spacing)
    return table.iloc[np.flatnonzero(columns.any(axis=(1, 2)))]
