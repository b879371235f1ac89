"""`weber reproduce`."""

from typing import Annotated

import typer

from weber_cli.options import Force, Out, Threads, default_out
from weber_cli.printing import print_table


def reproduce(
    out: Out = None,
    seed: Annotated[
        int | None,
        typer.Option(min=0, max=2**63, metavar="N", help="In place of the scenarios' own."),
    ] = None,
    threads: Threads = None,
    force: Force = False,
) -> None:
    """Run all the paper's experiments into one page. Exit with 1 if any disagrees."""
    from analysis.paper import reproduce as paper
    from particles.folders import REPORT

    folder = out or default_out("paper")
    experiments = paper.reproduce(folder, seed=seed, threads=threads, force=force)
    for experiment in experiments:
        print(experiment.title)
        print_table(
            [
                paper.claim_row(c) | {"Agrees": "yes" if c.agrees else "NO"}
                for c in experiment.claims
            ]
        )
        print()
    print(f"{paper.verdict(experiments)}\nReport: {folder / REPORT}")
    if not all(claim.agrees for experiment in experiments for claim in experiment.claims):
        raise typer.Exit(1)
