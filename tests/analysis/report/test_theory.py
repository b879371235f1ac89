"""Over random scenarios, each line that may be drawn is checked against the mean field.

Each scenario is of the kind that has the line, with random keys that may spoil it.
"""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import analysis
import particles
from analysis.frames import ticks_of
from analysis.measures.profiles import spread
from analysis.report import theory
from particles.scenario import setup_of
from tests.support.build import field, saved, scenario
from tests.support.meanfield import meanfield_from
from tests.support.moves import LANDSCAPE
from tests.support.strategies import BOUNDARIES, Case


def seldom(draw, options):
    return {
        key: draw(st.sampled_from(values))
        for key, values in options.items()
        if draw(st.integers(0, 11)) == 11
    }


@st.composite
def variations(draw, initials, laws, sides, *, mostly_tori=False, **keys):
    is_torus = mostly_tori and draw(st.integers(0, 7)) < 7
    geometry = "square" if is_torus else draw(st.sampled_from(["square", "square", "hexagonal"]))
    axes = 2 if geometry == "hexagonal" else draw(st.integers(1, 2))
    shape = [draw(st.sampled_from(sides)) for _ in range(axes)]
    lattice = {"geometry": geometry, "shape": shape}
    if not is_torus:
        lattice |= {"boundary": draw(BOUNDARIES)} | seldom(draw, {"disc": [3, 9]})
    spoilers = {
        "gamma": [0, 0.02, 3, -0.02, -3],
        "D": [0.01, 1 / (6 if geometry == "hexagonal" else 2 * axes)],
        "exponent": [0, 0.9],
        "threshold": [0.05],
        "capacity": [2500],
        "ceiling": [900],
        "radius": [2],
        "delay": [2],
        "senses": ["density", "landscape"],
    }
    phases = [law | seldom(draw, spoilers) for law in draw(st.sampled_from(laws))]
    tables = {
        "attractor": [{"path": saved(100 * np.indices(shape)[-1])}],
        "signal": [{"decay": 0.5}, {"weight": 0, "density_weight": 1, "background": 300}],
        "species": [
            [{"name": "a", "gamma": 0.07}, {"name": "b"}],
            [{"name": "a", "D": 0.003}, {"name": "b"}],
        ],
    }
    keys = {"engine": "meanfield"} | keys | seldom(draw, tables)
    initial = draw(initials)
    if place := initial.pop("place", None):
        initial[place] = [draw(st.integers(0, side - 1)) for side in shape]
    try:
        made = scenario(initial, *phases, lattice=lattice, **keys)
        assert setup_of(made).start
    except ValueError:  # Such as a source in a closed cell.
        assume(False)
    return made


def initials(kind, **options):
    return st.fixed_dictionaries(
        {"kind": st.just(kind)} | {key: st.sampled_from(values) for key, values in options.items()}
    )


def checked(strategy, check, examples=100):
    """`check` says whether there was a line. Some scenarios must have one, and some not."""
    outcomes = []

    @settings(max_examples=examples)
    @given(strategy)
    def each(drawn):
        outcomes.append(check(drawn))

    each()
    assert 5 <= sum(outcomes) <= len(outcomes) - 5


DIFFUSING = [[{"ticks": 30, "D": 0.1}], [{"ticks": 4, "D": 0.15}, {"ticks": 3, "D": 0.01}]]


@pytest.mark.slow
def test_a_point_spreads_as_the_line_says():
    def check(drawn):
        run = particles.simulate(drawn)
        if line := theory.spreading(run.setup, ticks_of(run)):
            variances = spread(run).set_index("tick").loc[line.ticks]
            assert np.allclose(variances, line.variance[:, None], rtol=0.05, atol=1e-9)
        return bool(line)

    checked(
        variations(initials("point", place=[None, "at"]), DIFFUSING, [20, 1, 2, 6, 12], repeat=2),
        check,
    )


@pytest.mark.slow
def test_indifferent_tracks_get_as_far_as_the_line_says():
    def check(drawn):
        run = particles.simulate(drawn)
        line = theory.diffusive_displacement(run.setup, ticks_of(run))
        if line is None or any(table.gamma for table in (*drawn.phase, *drawn.species)):
            return False
        end = analysis.mean_squared_displacement(run).iloc[-1]
        assert abs(end["msd"] - line[-1]) < 1.1 * (end["high"] - end["low"])  # 1 in 50,000
        return True

    checked(
        variations(initials("uniform"), DIFFUSING, [4, 1, 6], record={"tracks": 1000}), check, 50
    )


def test_the_spring_is_the_mean_step():
    def check(drawn):
        drawn, every = drawn
        setup = setup_of(
            drawn.model_copy(
                update={"phase": (drawn.phase[0].model_copy(update={"ticks": every}),)}
            )
        )
        if not (spring := theory.spring(setup, every)):
            return False
        x = np.indices(setup.lattice.shape)[-1].ravel()
        for offset in (-spring.reach, 1, spring.reach):
            start = 1.0 * (x == spring.centre + offset)
            step = (
                np.average(x, weights=meanfield_from(Case(setup.scenario), start[None])[0])
                - spring.centre
                - offset
            )
            assert (
                abs(step / every + spring.stiffness * offset)
                < 0.15 * spring.stiffness * spring.reach
            )
        return True

    groups = initials(
        "gaussian", sigma=[10, 6, 2], background=[0, 0, 0, 30], place=[None, "center"]
    )
    checked(
        st.tuples(variations(groups, [[LANDSCAPE]], [60, 24]), st.sampled_from([1, 9, 400])),
        check,
        150,
    )


def test_a_group_called_stable_keeps_its_shape():
    def check(drawn):
        setup = setup_of(drawn)
        if is_stable := theory.is_stable(setup):
            assert np.allclose(meanfield_from(Case(drawn), setup.start.fields), setup.start.fields)
        return is_stable

    laws = [[LANDSCAPE], [LANDSCAPE, {"ticks": 5, "D": 0.001, "rule": "exchange"}]]
    checked(variations(initials("noise", floor=[300, 0], rms=[280, 900]), laws, [6, 12]), check)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["meanfield", "counts"])
def test_the_waves_that_are_shown_grow_as_the_line_says(engine):
    def check(drawn):
        try:
            modes = theory.linear_modes(particles.simulate(drawn))
        except particles.InputError:  # Not an open torus of squares.
            return False
        assert np.allclose(modes["measured"], modes["predicted"], rtol=0.05)
        return not modes.empty

    sines = initials("sine", mean=[1e9, 1e6], amplitude=[1e6, 3e4, 100], cycles=[1, 3])
    starts = st.one_of(sines, initials("random", low=[1000, 0], high=[1001, 1100]))
    laws = [[{"ticks": ticks, "D": 0.1}, {"ticks": ticks, "gamma": 0.13}] for ticks in (1, 1, 8)]
    keys = {"repeat": 4, "engine": engine, "record": {"every": 4}}
    checked(variations(starts, laws, [8, 12], mostly_tori=True, **keys), check, 300)


@pytest.mark.parametrize("boundary", ["periodic", "reflecting"])
@pytest.mark.parametrize("factor", [0.97, 1.03])
def test_a_signal_gathers_a_group_from_the_stated_threshold_on(boundary, factor):
    def case(gamma):
        ripple = 100 + 1e-3 * np.cos(np.arange(8))
        keys = {"signal": {"decay": 0.1, "diffusion": 0.3}, "lattice": {"boundary": boundary}}
        law = {"ticks": 3000, "D": 0.1, "gamma": gamma}
        return scenario(field(ripple), law, engine="meanfield", record={"every": 1500}, **keys)

    threshold = theory.signal_threshold(setup_of(case(0.1)))
    _, middle, last = particles.simulate(case(0.1 * threshold * factor)).density.std("x")
    assert (last > middle) == (factor > 1)


@pytest.mark.parametrize("spoiler", [{"background": 1}, {"density_weight": 1}, {"decay": 0}])
def test_the_signals_threshold_is_stated_only_for_its_defaults(spoiler):
    law, signal = {"ticks": 1, "D": 0.1, "gamma": 0.2}, {"decay": 0.1} | spoiler
    assert theory.signal_threshold(setup_of(scenario(field([3, 4]), law, signal=signal))) is None
