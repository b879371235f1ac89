import numpy as np
import pytest

import particles
from tests.support.build import field, scenario
from tests.support.damage import stop_at_checkpoint

LAW = {"ticks": 9, "D": 0.05, "gamma": 0.05}


@pytest.fixture
def small():
    return scenario(
        field(np.arange(20).reshape(4, 5), agents=500), LAW, record={"every": 2, "tracks": 4}
    )


@pytest.fixture
def folder(tmp_path, small):
    return particles.simulate(small, tmp_path / "une expérience").folder


@pytest.fixture
def cut_short(tmp_path, small):
    with stop_at_checkpoint(tick=5):
        particles.simulate(small, tmp_path / "cut")
    return tmp_path / "cut"
