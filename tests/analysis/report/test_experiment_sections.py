import math

import numpy as np
import pytest

import particles
from analysis.report.experiment_sections import experiment_sections
from tests.support.build import field, simulate
from tests.support.moves import LANDSCAPE


@pytest.mark.parametrize(
    ("name", "overrides", "figure"),
    [
        ("diffusion", {"initial.agents": 5000}, "spread"),
        ("restore-discs", {"record.every": 300}, "restoration"),
        ("patterns-fine", {"repeat": 2}, "spectrum"),
        ("ripples", {"repeat": 2}, "growth"),
        ("gaussian-group", {"phase.0.ticks": 4}, "mean-step"),
        ("stable-histogram", {"phase.0.ticks": 4}, "stable-histogram"),
        ("saturating", {"record.every": 300}, "net-flux"),
    ],
)
def test_an_experiment_gets_the_figure_that_suits_it(name, overrides, figure):
    run = particles.simulate(
        particles.load_scenario(
            name, {"record.every": 100 if name == "diffusion" else 1} | overrides
        )
    )
    names = [getattr(block, "name", "") for one in experiment_sections(run) for block in one.blocks]
    assert figure in names


def words(run):
    blocks = (block for section in experiment_sections(run) for block in section.blocks)
    return " ".join(getattr(block, "caption", block) for block in blocks)


@pytest.mark.parametrize(("geometry", "rate"), [("square", "2D"), ("hexagonal", "3D")])
def test_a_point_spreads_at_its_lattices_rate(geometry, rate):
    lattice = {"geometry": geometry, "shape": [20, 20]}
    assert f"{rate} a tick" in words(
        simulate({"kind": "point"}, {"ticks": 9, "D": 0.1}, lattice=lattice)
    )


@pytest.mark.parametrize("background", [0, 100])
def test_only_a_bare_gaussian_is_a_spring(background):
    law, initial = LANDSCAPE | {"ticks": 3}, {"kind": "gaussian", "background": background}
    said = words(simulate(initial, law, shape=[81], record={"tracks": 9}))
    assert "mean step" in said
    assert ("spring" in said) == (not background)


def test_an_arenas_pattern_is_its_stripes():
    values = 100 + 20 * np.sin(math.tau * np.indices((48, 48))[1] / 7)
    run = simulate(field(values), {"ticks": 1, "radius": 1}, lattice={"disc": 20})
    assert "wavelength is 6.86 cells" in words(run)
