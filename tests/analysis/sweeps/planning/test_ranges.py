import pytest

import particles
from analysis.sweeps.planning.ranges import expanded, is_range


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0:0.1:0.02", [0, 0.02, 0.04, 0.06, 0.08, 0.1]),
        ("0.1:0.7:0.1", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ("-0.3:0.1:.1", [-0.3, -0.2, -0.1, 0, 0.1]),
        ("0.1 : −0.1 : -0.1", [0.1, 0, -0.1]),
        ("1e4:3E4:10_000", [10_000, 20_000, 30_000]),
        ("0:1:0.3", [0, 0.3, 0.6, 0.9]),
        ("0:1:0.6", [0, 0.6]),
        (f"0:1:{1 / 3}", [0, 1 / 3, 2 / 3, 1]),
        ("5:5:1", [5]),
        ("9007199254740993:9007199254740994:1", [2**53 + 1, 2**53 + 2]),
    ],
)
def test_the_values_are_those_that_one_would_type(text, values):
    assert is_range(text)
    assert repr(expanded("key", text)) == repr(values)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0:0.02:0.1", "steps of 0.1 do not lead from 0 to 0.02"),
        ("1:0:0.1", "do not lead"),
        ("0:1:0", "do not lead"),
        ("1:5", "START:END:STEP"),
        ("0:1e999:1", "no range"),
        ("0:1:1e-300", "too long"),
    ],
)
def test_a_range_that_cannot_be_meant_is_refused(text, message):
    with pytest.raises(particles.InputError, match=message):
        expanded("key", text)
