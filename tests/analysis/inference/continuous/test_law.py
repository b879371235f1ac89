"""Naming the law from its fit."""

import numpy as np
import pytest

from analysis.fitting.result import Estimate
from analysis.inference.continuous.blocks import FlipTest
from analysis.inference.continuous.law import Law


@pytest.mark.parametrize(
    ("exponent", "slope", "p_additive", "name"),
    [
        ((0.8, 1.2), (0.8, 1.2), 0.001, "weber"),
        ((0.8, 1.2), (0.8, 1.2), 0.5, "undecided"),
        ((-0.2, 0.2), (-0.2, 0.2), 0.5, "absolute"),
        ((-0.2, 0.2), (-0.2, 0.2), 0.001, "undecided"),  # As for a school.
        ((-0.2, 0.6), (-0.2, 0.3), 0.5, "absolute"),
        ((-0.2, 0.6), (-0.2, 0.6), 0.5, "undecided"),
        ((0.1, 1.1), (0.1, 0.45), 0.5, "undecided"),  # As for Weber animals that count themselves.
    ],
)
def test_a_law_needs_its_exponent_and_its_additivity(exponent, slope, p_additive, name):
    exponent, slope = (Estimate(np.mean(ends), *ends) for ends in (exponent, slope))
    law = Law(
        1, 0.05, Estimate(1, 1, 1), exponent, slope, 1, False, FlipTest(p_additive), np.zeros(0)
    )
    assert law.name == name
