"""Whatever way a response reads a value, a run uses the value of now."""

import collections
import copy
import types

import numba
import numpy as np
import pytest

import particles
from particles.kernels.responses.custom import compile_response
from tests.support.build import LAW, small

K = 1.0
TABLE = np.ones(200_000)
SETTINGS = collections.namedtuple("Settings", "k rows")(1.0, np.ones(5000))
params = types.ModuleType("params")
params.deeper = types.ModuleType("params.deeper")
params.itself = params


@pytest.fixture
def set_k(monkeypatch):
    def to(k):
        monkeypatch.setitem(globals(), "K", k)
        TABLE[100_000] = SETTINGS.rows[2500] = params.k = params.deeper.k = k

    return to


def plain_helper(x):
    return K * x


compiled_helper = params.helper = numba.njit(plain_helper)
ufunc_helper = numba.vectorize(plain_helper)


@numba.njit
def recursive_helper(n):
    return K if n == 0 else recursive_helper(n - 1)


def through_an_inner_function(a, b):
    def inner(x):
        return K * x

    return inner((b - a) / a)


def through_a_closure():
    held = params
    return lambda a, b: held.k * ((b - a) / a)


WAYS = {
    "a module": lambda a, b: params.k * ((b - a) / a),
    "a module's module": lambda a, b: params.deeper.k * ((b - a) / a),
    "an inner function": through_an_inner_function,
    "a closure": through_a_closure(),
    "a plain helper": lambda a, b: plain_helper((b - a) / a),
    "a compiled helper": lambda a, b: compiled_helper((b - a) / a),
    "a module's helper": lambda a, b: params.helper((b - a) / a),
    "a ufunc": lambda a, b: ufunc_helper((b - a) / a),
    "a recursive helper": lambda a, b: recursive_helper(2) * ((b - a) / a),
    "the middle of a large array": lambda a, b: TABLE[100_000] * ((b - a) / a),
    "an array in a tuple": lambda a, b: SETTINGS.rows[2500] * ((b - a) / a),
}


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
def test_a_changed_value_is_seen(way, set_k):
    for k in (1.0, 2.0):
        set_k(k)
        run = particles.simulate(small(), response=WAYS[way])
        built_in = particles.simulate(small(LAW | {"gamma": k * LAW["gamma"]}))
        assert run.density.equals(built_in.density)


def test_a_value_changed_between_steps_is_seen_by_a_simulation_and_its_copy(set_k):
    set_k(1.0)
    simulation = particles.Simulation(small(), response=WAYS["a module"])
    simulation.advance(4)
    set_k(2.0)
    phases = LAW | {"ticks": 4}, LAW | {"ticks": 8, "gamma": 2 * LAW["gamma"]}
    for one in (copy.deepcopy(simulation), simulation):
        one.advance()
        assert one.to_run().density.equals(particles.simulate(small(*phases)).density)


def test_an_unchanged_function_is_not_compiled_again(set_k):
    set_k(1.0)
    assert compile_response(WAYS["a module's helper"]) is compile_response(
        WAYS["a module's helper"]
    )


def test_what_cannot_be_kept_current_is_refused():
    settings = {"k": 1.0}
    with pytest.raises(particles.InputError, match="cannot compile"):
        particles.simulate(small(), response=lambda a, b: settings["k"] * (b - a))
