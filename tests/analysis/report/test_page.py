import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analysis
from tests.support.build import field, hills, saved, simulate
from tests.support.by_hand import changed_by_hand
from tests.support.strategies import cases

LAW = {"ticks": 2, "D": 0.05, "gamma": 0.05}
NASTY = "<script>alert(1)</script> $x_{ $"


def strict_json(path):
    return json.loads(path.read_text(), parse_constant=pytest.fail)


@pytest.mark.slow
def test_users_text_stays_text(tmp_path):
    lattice = {"geometry": "network", "edges": saved(f"from,to\n{NASTY},b\nb,c\n")}
    run = simulate(
        {"kind": "uniform", "mean": 99},
        LAW,
        lattice=lattice,
        title=NASTY,
        species=[{"name": NASTY}, {"name": "_蟻"}],
    )
    page = analysis.write_report(run, tmp_path).read_text("utf-8")
    assert "<script>" not in page
    assert "<h1>&lt;script&gt;alert(1)&lt;/script&gt; $x_{ $</h1>" in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    assert [fit["species"] for fit in strict_json(tmp_path / "summary.json")["fits"]] == [
        NASTY,
        "_蟻",
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("initial", "law", "keys"),
    [
        ({"kind": "uniform", "agents": 1}, {"ticks": 1}, {"shape": [1]}),
        (
            {"kind": "uniform", "mean": 5},
            LAW | {"senses": "landscape"},
            {"shape": [2, 1], "record": {"tracks": 10}},
        ),
        (hills(5000), LAW, {"shape": [4, 5, 6], "record": {"tracks": 30}}),
        (
            hills(5000),
            LAW,
            {
                "lattice": {"shape": [8, 8], "geometry": "hexagonal", "disc": 3},
                "record": {"tracks": 30},
            },
        ),
        (field([0, 0, 9, 0]), LAW, {"engine": "meanfield"}),
    ],
)
def test_odd_runs_get_a_report(tmp_path, initial, law, keys):
    analysis.write_report(simulate(initial, law, **keys), tmp_path)
    assert strict_json(tmp_path / "summary.json")["verdict"]
    assert {"density.png", "animation.gif"} <= {
        path.name for path in (tmp_path / "figures").iterdir()
    }


@pytest.mark.slow
def test_a_page_opens_with_what_was_run_and_whether_it_agrees(tmp_path):
    attractor = {"path": saved(np.arange(1, 37).reshape(6, 6)), "density_weight": 0}
    initial, law = {"kind": "random", "high": 0.75}, LAW | {"ticks": 300, "gamma": 0.5}
    run = simulate(initial, law, shape=[6, 6], attractor=attractor)
    page = analysis.write_report(run, tmp_path).read_text("utf-8")
    opening = page[: page.index("<section")]
    for words in ("6 × 6 squares", "300 ticks", "gradient of the attractor", "mean field agree"):
        assert words in opening
    assert "is rounded to" in page
    assert "keeps growing" not in page


@pytest.mark.slow
@settings(max_examples=20)
@given(cases(scale=30, tracks=25), st.sampled_from(["agents", "counts", "meanfield"]))
def test_any_scenario_gets_a_page_with_no_hole_in_its_text(tmp_path_factory, case, engine):
    page = analysis.write_report(case.on(engine).run(), tmp_path_factory.mktemp("report"))
    text = re.sub(r"<[^>]*>", " ", page.read_text("utf-8"))
    assert not re.search(r"\b(nan|inf|None)\b", text)
    assert ("Agents and mean field" in text) == (engine != "meanfield")


def text_of(page):
    return re.sub(r"<[^>]*>", " ", page.read_text("utf-8"))


@pytest.mark.slow
def test_a_run_changed_by_hand_says_so_and_is_compared_only_until_then(tmp_path):
    text = text_of(analysis.write_report(changed_by_hand(signal={"decay": 0.1}), tmp_path))
    assert "cannot be replayed" in text
    assert "stops at tick 4" in text
    assert [row["tick"] for row in strict_json(tmp_path / "summary.json")["comparison"]] == [0, 4]
    assert (tmp_path / "figures" / "signal.gif").exists()


@pytest.mark.slow
def test_of_many_phases_the_longest_and_the_last_are_fitted(tmp_path):
    phases = [LAW | {"ticks": 50 if k == 7 else 1, "gamma": k / 5000} for k in range(300)]
    run = simulate(hills(3000), *phases, shape=[6, 6], record={"every": 50})
    text = text_of(analysis.write_report(run, tmp_path))
    fitted = [fit["phase"] for fit in strict_json(tmp_path / "summary.json")["fits"]]
    assert (len(fitted), fitted[0], fitted[-1]) == (12, 7, 299)
    assert "Phase 7:" in text[: text.index("Warnings")]
    assert "stops at tick 100" in text
    assert len([*(tmp_path / "figures").glob("moves*")]) == 2


@pytest.mark.slow
def test_inputs_may_be_arrays(tmp_path):
    hill = np.arange(1.0, 37).reshape(6, 6)
    keys = {"attractor": {"path": hill}, "lattice": {"mask": hill > 2}}
    run = simulate({"kind": "file", "path": 10 * hill}, LAW, **keys)
    assert "inputs/attractor.npy" in text_of(analysis.write_report(run, tmp_path))
