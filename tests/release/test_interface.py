"""A program written against release 0.1.0 keeps working: the interface may only grow."""

import json
from pathlib import Path

import numpy as np
import pytest

import particles
from tests.release import interface

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text("utf-8"))


def losses(old, new, place=""):
    """What `old` has and `new` lacks or has changed. Lists of names may be in any order."""
    if isinstance(old, dict) and isinstance(new, dict):
        inner = (losses(old[key], new.get(key, "gone"), f"{place}/{key}") for key in old)
        return [loss for found in inner for loss in found]
    if isinstance(old, list) and isinstance(new, list):
        if all(isinstance(name, str) for name in old):
            return [f"{place}/{name} is gone" for name in old if name not in new]
        return losses(dict(enumerate(old)), dict(enumerate(new)), place)
    return [] if old == new else [f"{place} was {old}, and is {new}"]


def newly_required(old, new):
    """The arguments without a default that a released caller does not give."""
    return [
        f"{name}: {argument}"
        for name in old
        for argument, facts in new[name].items()
        if argument not in old[name] and argument != "**" and "default" not in facts
    ]


@pytest.fixture
def field(tmp_path):
    np.save(tmp_path / "field.npy", np.ones((32, 32)))
    return tmp_path / "field.npy"


def test_classes_keep_their_fields_and_methods():
    assert losses(RELEASED["classes"], interface.members()) == []


@pytest.mark.parametrize("part", ["signatures", "commands"])
def test_arguments_and_flags_keep_their_names_positions_and_defaults(part):
    now = getattr(interface, part)()
    assert losses(RELEASED[part], now) == []
    assert newly_required(RELEASED[part], now) == []


def test_scenario_keys_keep_their_defaults(field):
    assert losses(RELEASED["scenarios"], interface.scenarios(field)) == []


def test_a_scenario_with_every_key_written_out_is_still_read(field):
    for stored in RELEASED["scenarios"].values():
        keys = json.loads(json.dumps(stored).replace('"FIELD"', json.dumps(str(field))))
        assert losses(keys, particles.Scenario.model_validate(keys).model_dump(mode="json")) == []


def test_tables_keep_their_columns():
    assert losses(RELEASED["columns"], interface.columns()) == []


def test_a_break_would_be_seen():
    old = {"f": {"a": {"position": 0}, "b": {"position": 1, "default": "1"}}}
    new = {"f": {"c": {"position": 0}, "b": {"position": 1, "default": "2"}}}
    assert len(losses(old, new)) == 2
    assert newly_required(old, new) == ["f: c"]
    assert losses({"columns": ["tick", "msd"]}, {"columns": ["tick"]}) == ["/columns/msd is gone"]
