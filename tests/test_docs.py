"""Every example in the docs runs, and the reference pages leave nothing out."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib

import matplotlib.pyplot as plt
import pytest

import analysis
import particles
from particles.scenario import initial, keys
from particles.scenario.key_table import KeyTable
from particles.scenario.shipped import shipped_scenarios
from tests.support.build import ROOT
from tests.support.command import weber
from tests.support.sweeps import perform_here

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# It takes minutes, and tests/analysis/paper/test_reproduce.py runs this very command.
WHOLE_PAPER = ["reproduce"]


def blocks(page):
    """The language, the file if it names one, and the text of each fenced block."""
    return re.findall(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [
        page
        for page in PAGES
        if page.stem != "cookbook"  # test_cookbook.py runs it, and checks what it says.
        and re.search(r"^```(python|toml)$|^weber ", page.read_text("utf-8"), re.M)
    ],
    ids=lambda page: page.stem,
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    perform_here(monkeypatch)  # Starting workers is slow, and the tests of sweeps do that.
    names = {"__name__": "__main__"}
    for language, file, text in blocks(page):
        if language == "python" and not file:
            exec(compile(text, page.name, "exec"), names)
        elif language == "toml" and "[[phase]]" in text:
            assert particles.simulate(
                particles.Scenario.model_validate(tomllib.loads(text))
            ).complete
        elif language == "toml":
            assert tomllib.loads(text)
        elif language == "bash":
            for line in re.findall(r"^weber (.*)", text.replace("\\\n", ""), re.M):
                if (arguments := shlex.split(line, comments=True)) != WHOLE_PAPER:
                    result = weber(*arguments)
                    assert result.status == 0, result.out + result.errors
    plt.close("all")


@pytest.mark.slow
def test_the_package_can_be_extended_as_described(tmp_path):
    shutil.copytree(
        ROOT / "particles", tmp_path / "particles", ignore=shutil.ignore_patterns("__pycache__")
    )
    for _, file, text in blocks(ROOT / "docs" / "architecture.md"):
        if file:
            with (tmp_path / file).open("a", encoding="utf-8") as out:
                out.write(text)
    subprocess.run([sys.executable, "try_them.py"], cwd=tmp_path, check=True)
    assert (tmp_path / "run" / "peak.zarr").is_dir()


def test_every_scenario_key_is_documented():
    text = (ROOT / "docs" / "scenarios.md").read_text("utf-8")
    tables = {keys.ScenarioKeys, *KeyTable.__subclasses__(), *initial.KINDS.values()}
    names = {key for table in tables for key in table.model_fields} | set(initial.KINDS)
    assert [key for key in names if not re.search(rf"`\[*{key}\b", text)] == []


def test_every_exported_name_is_documented():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [
        name for name in (*particles.__all__, *analysis.__all__) if f"`{name}" not in text
    ] == []
    assert all(getattr(analysis, name) for name in analysis.__all__)


def links(page):
    """The file that each link leads to, and its anchor."""
    found = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    assert [
        (target, anchor)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ] == []


def test_every_page_and_picture_is_linked():
    linked = {target for page in PAGES for target, _ in links(page) if target != page}
    assert {*PAGES[1:], *images_in("docs")} - linked == set()


def images_in(*folders):
    suffixes = {".png", ".gif", ".jpg", ".jpeg", ".svg", ".webp", ".tif", ".tiff", ".mp4", ".webm"}
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*"))
    return [path for path in paths if path.suffix.lower() in suffixes]


def test_all_images_together_are_under_3_megabytes():
    images = images_in("docs", "scenarios", "tests", "benchmarks", "analysis", "particles")
    assert 0 < sum(path.stat().st_size for path in images) < 3_000_000


@pytest.fixture(scope="module")
def gallery():
    return runpy.run_path(str(ROOT / "docs" / "images" / "gallery.py"))


def test_the_gallery_has_every_shipped_scenario(gallery):
    mend = "Add it to docs/images/gallery.py, and run that with the scenario's name"
    assert set(gallery["ENTRIES"]) == set(shipped_scenarios()), mend
    assert gallery["PAGE"].read_text("utf-8") == gallery["page"](), mend


@pytest.mark.slow
def test_the_gallery_can_be_drawn_again(gallery, tmp_path):
    gallery["draw"]("stability", tmp_path)
    new, kept = (
        plt.imread(at / "stability.png")[..., :3] for at in (tmp_path, gallery["PICTURES"])
    )
    # Fonts and palettes shift a little between versions, and so may the panels.
    assert new.shape == kept.shape
    assert new.mean(axis=(0, 1)) == pytest.approx(kept.mean(axis=(0, 1)), abs=0.03)
