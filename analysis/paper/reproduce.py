"""Run every experiment, and write the page."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path

from analysis.pages.blocks import Page, Section, Table
from analysis.pages.common import provenance_section
from analysis.pages.write import write_page
from analysis.paper import basics, dynamics, landscapes, patterns, restoring
from analysis.paper.claims import Claim, Experiment, Lab
from analysis.plots.style import styled
from particles.folders import FIGURES, REPORT, SUMMARY, FolderKind, claimed, write_json
from particles.host import follow, thread_count
from particles.runs import provenance

EXPERIMENTS: list[Callable[[Lab], Experiment]] = [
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
_FOLDER = FolderKind("reproduction", SUMMARY, (REPORT, FIGURES))


def reproduce(
    folder: Path, *, seed: int | None = None, threads: int | None = None, force: bool = False
) -> list[Experiment]:
    experiments: list[Experiment] = []
    sections: list[Section] = []
    threads = thread_count(threads)

    def work() -> Iterator[int]:
        for perform in EXPERIMENTS:
            lab = Lab(seed, threads)
            experiments.append(experiment := perform(lab))
            alone = f"Scenarios, for weber run: {', '.join(lab.used)}."
            table = Table([claim_row(claim) for claim in experiment.claims])
            sections.append(Section(experiment.title, [*experiment.blocks, table, alone]))
            yield len(experiments)

    with claimed(folder, _FOLDER, force=force), styled():
        follow(work(), "Experiments", len(EXPERIMENTS), visibly=True)
        facts = {"seed": "each scenario's own" if seed is None else seed, **provenance()}
        headline = [
            verdict(experiments),
            "Real agents depart from the paper's mean-field pictures in three ways. Those results "
            "are ours, and are headed “Beyond the paper”.",
        ]
        title = "Perna, Facchini and Deneubourg (2019), reproduced"
        write_page(Page(title, headline, [*sections, provenance_section(facts)]), folder)
        claims = [{"experiment": e.title} | asdict(c) for e in experiments for c in e.claims]
        write_json(
            folder / SUMMARY, {"format": _FOLDER.format, "verdict": headline[0], "claims": claims}
        )
    return experiments


def claim_row(claim: Claim) -> dict[str, object]:
    return {
        "Claim": claim.what,
        "Expected": claim.expected,
        "Measured": f"{claim.measured:.4g}",
        "Agrees": claim.agrees,
    }


def verdict(experiments: list[Experiment]) -> str:
    claims = [claim for experiment in experiments for claim in experiment.claims]
    failing = [e.title for e in experiments if not all(claim.agrees for claim in e.claims)]
    count = sum(claim.agrees for claim in claims)
    agreeing = f"{count} of {len(claims)} values agree with those expected."
    return agreeing + (f" See: {'; '.join(failing)}." if failing else "")
