import numpy as np
import pytest

import particles
from tests.support.build import (
    ROOT,
    field,
    simulate,
)

REFERENCE = ROOT.parent / "shared" / "reference"


@pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="the authors' results are not beside the checkout"
)
@pytest.mark.filterwarnings("ignore:The density went negative")
@pytest.mark.parametrize(
    "name",
    [
        "alternate-with-capacity",
        "climb-with-empty-cells",
        "restore",
        "restore-laplacian",
        "restore-with-ceiling",
    ],
)
def test_the_authors_results(name):
    run = particles.simulate(particles.load_scenario(REFERENCE / f"{name}.toml"))
    expected = np.loadtxt(REFERENCE / f"{name}.end.csv", delimiter=",")
    assert np.abs(run.density[-1].to_numpy() - expected).max() < 1e-9


def test_figure_1_on_the_mean_field():
    def after(**law):
        tables = field([6, 18]), {"ticks": 1, **law}
        return simulate(*tables, engine="meanfield", lattice={"boundary": "reflecting"}).density[-1]

    assert np.allclose(after(D=1 / 6), [8, 16])
    assert np.allclose(after(gamma=1 / 6), [4, 20])
    assert np.allclose(after(D=1 / 6, gamma=1 / 6), [6, 18])


def test_a_phase_without_gamma_is_untouched_by_the_one_before():
    """Phases share scratch space. The first leaves a negative response on the downhill edges."""
    climb, diffuse = {"ticks": 1, "gamma": 0.1}, {"ticks": 1, "D": 0.1}
    run = simulate(field([10, 20]), climb, diffuse, engine="meanfield")
    assert np.allclose(run.density, [[10, 20], [8, 22], [10.8, 19.2]])


@pytest.mark.parametrize(
    ("start", "law", "p_uphill"),
    [
        ([10, 15], {}, 0.2 - 0.1 * 0.5),
        ([10, 40], {}, 0),
        ([10, 15], {"ceiling": 12}, 0.2 - 0.1 * 0.5),
        ([10, 15], {"capacity": 25}, 0.2 - 0.1 * 0.5 / 4),
        ([10, 15], {"threshold": 0.6}, 0.2),
        ([10, 15], {"response": "saturating"}, 0.2 - (1 - np.exp(-0.05)) / 2),
    ],
)
def test_avoidance_holds_back_uphill_moves_only(start, law, p_uphill):
    tables = field(start), {"ticks": 1, "D": 0.2, "gamma": -0.1} | law
    run = simulate(*tables, engine="meanfield", lattice={"boundary": "reflecting"})
    assert run.density[-1, 0] == pytest.approx(start[0] * (1 - p_uphill) + start[1] * 0.2)


@pytest.mark.parametrize("engine", ["meanfield", "laplacian"])
def test_mild_avoidance_is_faster_diffusion(engine):
    def end(**law):
        start = field([30, 34, 50, 60, 45, 40])
        return simulate(start, {"ticks": 9, **law}, engine=engine).density[-1]

    assert np.allclose(end(D=0.1, gamma=-0.05), end(D=0.15), rtol=1e-12)
