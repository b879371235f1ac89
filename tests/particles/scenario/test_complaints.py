"""No refusal of a scenario is in pydantic's words."""

import re
from pathlib import Path

import pytest

from particles import InputError, limits
from particles.scenario import validate

KEYS = {
    "lattice": {"shape": [4]},
    "initial": {"kind": "sine"},
    "phase": [{"ticks": 1}],
    "species": [{"name": "ants"}],
    "sweep": {},
}
RAW = r"validation|instance|Tuple|String|List|Input|dictionary|valid [^i]|cannot be \W|\[.*\]:"


def refusal(overrides):
    try:
        validate(KEYS, overrides, origin="s.toml", folder=Path())
    except InputError as error:
        return str(error)
    return ""


def dotted_keys(data, place=""):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield f"{place}{key}"
        if isinstance(value, dict | list):
            yield from dotted_keys(value, f"{place}{key}.")


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (
            {"phase": [{"ticks": 1}] * (limits.PHASES + 1)},
            "phase: there are 10,001, and at most 10,000 are allowed. To cycle",
        ),
        (
            {"species": [{"name": str(k)} for k in range(70)]},
            "species: there are 70, and at most 64 are allowed",
        ),
        ({"lattice.shape": [2] * 4}, "lattice.shape: there are 4, and at most 3 are allowed"),
        ({"phase": []}, "phase: is empty"),
        ({"record": 3}, "record: should be a table of keys, not 3"),
    ],
)
def test_limits_and_shapes(overrides, message):
    assert refusal(overrides).startswith(f"s.toml: {message}")


def test_any_wrong_value_of_any_key():
    every_key = validate(KEYS, {}, origin="", folder=Path()).model_dump(mode="json")
    wrong = ["", "word", -1, 2.5, 1e30, float("nan"), True, [], [[]], ["a"], {"a": []}]
    messages = {refusal({key: value}) for key in dotted_keys(every_key) for value in wrong}
    assert len(messages) > 200
    assert [message for message in messages if re.search(RAW, message)] == []
