"""Random scenarios, drawing on every geometry and every key of the law."""

import math
from dataclasses import dataclass

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import particles
from particles.simulation.world import World, new_world
from tests.support.build import field, saved, scenario

BOUNDARIES = st.sampled_from(["periodic", "reflecting"])


def fechner(S_i, S_j):
    return math.log((S_j + 1) / (S_i + 1))


@dataclass
class Case:
    scenario: particles.Scenario

    @property
    def response(self):
        return fechner if any(phase.response == "custom" for phase in self.scenario.phase) else None

    def on(self, engine, **update):
        return Case(self.scenario.model_copy(update={"engine": engine, **update}))

    def world(self, threads=1) -> World:
        return new_world(self.scenario, threads, self.response, out=None)

    def run(self, threads=1):
        return particles.simulate(self.scenario, threads=threads, response=self.response)


@st.composite
def lattices(draw, longest=4):
    """A `[lattice]` table, with its shape and its z."""
    geometry = draw(st.sampled_from(["square", "square", "hexagonal", "network"]))
    if geometry == "network":
        sites = st.integers(0, 11)
        pairs = draw(
            st.sets(st.tuples(sites, sites).filter(lambda p: p[0] < p[1]), min_size=1, max_size=40)
        )
        if draw(st.booleans()):  # A hub, with many more edges than the other cells.
            pairs |= {(0, site) for site in range(1, 12)}
        degrees = np.bincount(np.ravel(list(pairs)))
        text = "source,target\n" + "".join(f"{a},{b}\n" for a, b in sorted(pairs))
        return (
            {"geometry": geometry, "edges": saved(text)},
            (int(np.count_nonzero(degrees)),),
            int(degrees.max()),
        )
    axes = 2 if geometry == "hexagonal" else draw(st.integers(1, 3))
    shape = draw(st.lists(st.integers(1, longest), min_size=axes, max_size=axes))
    boundary = draw(st.lists(BOUNDARIES, min_size=axes, max_size=axes))
    if geometry == "hexagonal" and boundary[0] == "periodic":
        shape[0] += shape[0] % 2
    table = {"geometry": geometry, "shape": shape, "boundary": boundary}
    if draw(st.integers(0, 3)) == 3:
        mask = draw(arrays(float, shape, elements=st.sampled_from([1, 1, 1, 0]), fill=st.nothing()))
        mask.flat[0] = 1
        table["mask"] = saved(mask)
    return table, tuple(shape), 6 if geometry == "hexagonal" else 2 * axes


def sometimes(draw, options):
    return {key: draw(values) for key, values in options.items() if draw(st.integers(0, 3)) == 3}


@st.composite
def phases(draw, z, scale, exchange):
    phase = {
        "ticks": draw(st.integers(1, 2)),
        "D": draw(st.sampled_from([0.3, 0, 0.05, 0.6, 1])) / z,
    }
    if exchange and draw(st.integers(0, 5)) == 5:
        return (
            phase
            | {"D": phase["D"] / 20, "rule": "exchange"}
            | sometimes(draw, {"radius": st.just(0.7)})
        )
    phase |= {"gamma": draw(st.sampled_from([0.05, 0, 0.01, 0.3, 5, -0.02, -2]))}
    phase |= draw(
        st.sampled_from(
            [
                {},
                {},
                {"exponent": 0},
                {"exponent": 0.5},
                {"response": "saturating", "power": 2},
                {"response": "saturating"},
                {"response": "custom", "gamma": math.copysign(0.1, phase["gamma"])},
            ]
        )
    )
    options = {
        "senses": st.just("landscape"),
        "threshold": st.sampled_from([0.3137, 1.71]),
        "ceiling": st.sampled_from([3.5 * scale, 8 * scale]),
        "capacity": st.sampled_from([3 * scale, 10 * scale]),
        "radius": st.sampled_from([0.5, 1]),
        "delay": st.integers(1, 2),
    }
    return phase | sometimes(draw, options)


def signals(z):
    optional = {
        "deposit": st.sampled_from([0.5, 2]),
        "decay": st.sampled_from([0.25, 1]),
        "diffusion": st.sampled_from([0.25 / z, 1 / z]),
        "background": st.just(2),
        "weight": st.sampled_from([0, 0.5]),
        "density_weight": st.sampled_from([1, 0.25]),
    }
    return st.fixed_dictionaries({}, optional=optional)


@st.composite
def cases(draw, scale=1, longest=4, tracks=0):
    """Cells hold from 0 to 9 times `scale` agents."""
    lattice, shape, z = draw(lattices(longest))
    levels = (
        st.sampled_from([0, 0, 0, 0, 0, 1]) if draw(st.integers(0, 4)) == 4 else st.integers(0, 9)
    )

    def counts():
        values = draw(arrays(float, shape, elements=levels, fill=st.nothing()))
        values.flat[0] += not values.flat[0]
        return values * scale

    keys = {}
    if draw(st.integers(0, 3)) == 3:
        weights = {"a": draw(st.sampled_from([0, 0.5])), "b": 2}
        keys["species"] = [
            {"name": "a", "weights": weights, "gamma": 0.02},
            {"name": "b", "initial": field(counts()), "D": 0.1 / z},
        ]
    if draw(st.integers(0, 4)) == 4:
        keys["attractor"] = {
            "path": saved(counts()),
            "weight": 0.5,
            "density_weight": draw(st.sampled_from([1, 0, 2])),
        }
    drawn = draw(st.lists(phases(z, scale, exchange="species" not in keys), min_size=1, max_size=3))
    if draw(st.integers(0, 3)) == 3:
        keys["signal"] = draw(signals(z))
    own = {
        "species": st.sampled_from([{"a": {"gamma": -0.1}}, {"a": {"D": 0}, "b": {"gamma": 0.2}}]),
        "attractor": st.sampled_from([{"weight": 0}, {"weight": 3, "density_weight": 0.5}]),
        "signal": signals(z),
    }
    for key in sorted(own.keys() & keys.keys()):
        drawn = [
            phase | draw(st.just({}) | st.fixed_dictionaries({key: own[key]})) for phase in drawn
        ]
    initial = counts()
    record = {"every": 1, "tracks": min(tracks, scale)}
    case = Case(
        scenario(
            field(initial),
            *drawn,
            lattice=lattice,
            repeat=draw(st.integers(1, 2)),
            record=record,
            **keys,
        )
    )
    if any(phase.get("rule") for phase in drawn):
        try:
            case.world()
        except particles.InputError:  # Too steep for the exchange rule.
            assume(False)
    return case
