import json
import re

import pytest

from analysis.paper import basics, claims, reproduce
from tests.support.command import weber


def test_reproduce_exits_with_1_when_a_claim_fails(tmp_path, monkeypatch):
    def wrong(lab):
        return claims.Experiment(
            "Wishful",
            [],
            [
                claims.Source.THEORY.near(
                    "γ", lab.run("ripples").scenario.phase[1].gamma, 0.2, share=0.1
                )
            ],
        )

    monkeypatch.setattr(reproduce, "EXPERIMENTS", [basics.figure_1, wrong])
    result = weber("reproduce", "--out", tmp_path)
    assert result.status == 1
    assert "4 of 5 values agree with those expected. See: Wishful." in result.out
    assert "✗ no" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_the_whole_paper_agrees_and_says_where_each_value_is_from(tmp_path, monkeypatch):
    """As the tutorial has it, whose own test leaves this command to us."""
    monkeypatch.chdir(tmp_path)
    result, folder = weber("reproduce"), tmp_path / "runs" / "paper"
    assert result.status == 0, result.out
    listed = json.loads((folder / "summary.json").read_text("utf-8"))["claims"]
    assert len(listed) == 46
    assert {claim["source"] for claim in listed} == set(claims.Source)
    page = (folder / "report.html").read_text("utf-8")
    assert "In 8 runs" in page
    links = re.findall(r'<a href="#(.*?)">(.*?)</a>', page)
    assert links == re.findall(r'<section id="(.*?)">\n<h2>(.*?)</h2>', page)
    assert len(links) == len(reproduce.EXPERIMENTS) + 1
