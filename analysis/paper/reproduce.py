"""Run every experiment, and write the page."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path

from analysis.pages.blocks import Page, Section, Table
from analysis.pages.common import provenance_section
from analysis.pages.write import rendered, write_page
from analysis.paper import basics, dynamics, landscapes, patterns, restoring
from analysis.paper.claims import Claim, Experiment
from analysis.paper.lab import Lab
from analysis.plots.style import styled
from particles import Scenario
from particles.folders import FIGURES, REPORT, SUMMARY, FolderKind, fresh_output, write_json
from particles.host import follow, thread_count
from particles.runs import provenance

Perform = Callable[[Lab], Experiment]
EXPERIMENTS: list[Perform] = [
    basics.figure_1,
    basics.diffusion,
    restoring.figure_2,
    restoring.figure_2_with_agents,
    landscapes.figure_3,
    landscapes.histogram,
    landscapes.gaussian_group,
    dynamics.ripples,
    dynamics.stability,
    dynamics.drift,
    patterns.figure_4,
    patterns.figure_4_with_agents,
    dynamics.nonlinear,
]
_LONG_RUNS: dict[Perform, Callable[[Lab], list[Scenario]]] = {
    patterns.figure_4_with_agents: patterns.replicates
}
_SOURCES = (
    "Each table says where its expected values come from. “The paper” states the value or the "
    "result. “Theory” is worked out here from the model's equations. “An independent "
    "implementation” is a plain NumPy program that shares no code with this simulator, for results "
    "to which the paper gives no number."
)
_FOLDER = FolderKind("reproduction", SUMMARY, (REPORT, FIGURES))


def reproduce(
    folder: Path, *, seed: int | None = None, threads: int | None = None, force: bool = False
) -> list[Experiment]:
    done: dict[Perform, tuple[Experiment, Section]] = {}

    def work(lab: Lab) -> Iterator[int]:
        # Those that wait for long runs come last, by when spare threads have done most of them.
        for perform in EXPERIMENTS:
            if perform in _LONG_RUNS:
                lab.start_ahead(_LONG_RUNS[perform](lab))
        for perform in sorted(EXPERIMENTS, key=lambda one: one in _LONG_RUNS):
            lab.used.clear()
            experiment = perform(lab)
            table = Table([claim_row(claim) for claim in experiment.claims])
            alone = f"Scenarios, for weber run: {', '.join(lab.used)}."
            blocks = [*map(rendered, experiment.blocks), table, alone]
            done[perform] = experiment, Section(experiment.title, blocks)
            yield len(done)

    with fresh_output(folder, _FOLDER, force=force), styled():
        with Lab(seed, thread_count(threads)) as lab:
            follow(work(lab), "Experiments", len(EXPERIMENTS), visibly=True)
        experiments = [done[perform][0] for perform in EXPERIMENTS]
        sections = [done[perform][1] for perform in EXPERIMENTS]
        facts = {"seed": "each scenario's own" if seed is None else seed, **provenance()}
        headline = [
            verdict(experiments),
            "Real agents depart from the paper's mean-field pictures in three ways. Those results "
            "are ours, and are headed “Beyond the paper”.",
        ]
        title = "Perna, Facchini and Deneubourg (2019), reproduced"
        sections.append(provenance_section(facts))
        write_page(Page(title, [*headline, _SOURCES], sections, lists_contents=True), folder)
        claims = [{"experiment": e.title} | asdict(c) for e in experiments for c in e.claims]
        write_json(
            folder / SUMMARY, {"format": _FOLDER.format, "verdict": headline[0], "claims": claims}
        )
    return experiments


def claim_row(claim: Claim) -> dict[str, object]:
    return {
        "Claim": claim.what,
        "Expected": claim.expected,
        "Expected from": claim.source.value,
        "Measured": f"{claim.measured:.4g}",
        "Agrees": claim.agrees,
    }


def verdict(experiments: list[Experiment]) -> str:
    claims = [claim for experiment in experiments for claim in experiment.claims]
    failing = [e.title for e in experiments if not all(claim.agrees for claim in e.claims)]
    count = sum(claim.agrees for claim in claims)
    agreeing = f"{count} of {len(claims)} values agree with those expected."
    return agreeing + (f" See: {'; '.join(failing)}." if failing else "")
