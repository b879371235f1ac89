"""`weber infer`."""

import warnings
from pathlib import Path
from typing import Annotated, Literal

import typer

from weber_cli.options import Force, Out, default_out
from weber_cli.printing import print_table, print_warnings

Tracks = Annotated[
    Path, typer.Argument(metavar="TRACKS", help="A tracker's file or folder, or a run folder.")
]
Columns = Annotated[
    str | None,
    typer.Option(
        metavar="ROLE=COLUMN,...",
        help="Columns by name or by position from 0, as in agent=id,frame=0,x=2,y=3.",
    ),
]
Cell = Annotated[
    float | None,
    typer.Option(
        metavar="LENGTH", help="The side of a cell, in the tracks' unit; by default, chosen."
    ),
]
Step = Annotated[
    int | None, typer.Option(metavar="N", help="The frames in one tick; by default, chosen.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="For the bootstrap and the control.")]
Interval = Annotated[
    float | None,
    typer.Option(metavar="TIME", help="Sample irregular times this far apart; seconds for dates."),
]
Bodypart = Annotated[
    str | None, typer.Option(metavar="NAME", help="The point to follow in a pose file.")
]
Periodic = Annotated[
    str | None,
    typer.Option(
        metavar="AXES", help="The axes that wrap, as in xy, or none; by default, recognised."
    ),
]
LawShape = Annotated[str, typer.Option(metavar="NAME", help="The law's: uphill or two-sided.")]


def infer(
    tracks: Tracks,
    out: Out = None,
    columns: Columns = None,
    cell: Cell = None,
    step: Step = None,
    seed: Seed = 0,
    interval: Interval = None,
    bodypart: Bodypart = None,
    periodic: Periodic = None,
    shape: LawShape = "uphill",
    force: Force = False,
) -> None:
    """Test tracking data for Weber's law, and write a report."""
    import analysis
    from analysis.inference.folder import INFERENCE_FOLDER
    from analysis.inference.wording import estimates, lattice_sentences, reading_sentences
    from particles.folders import check_claim

    folder, law = out or default_out(tracks, "-inferred"), _shape_from(shape)
    check_claim(folder, INFERENCE_FOLDER, force=force)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* repeat an ")  # It is among the notes.
        table = analysis.read_tracks(
            tracks, columns=_columns_from(columns), interval=interval, bodypart=bodypart
        )
    result = analysis.infer(
        table, cell, step, seed, periodic=_axes_from(periodic), shape=law, progress=True
    )
    del table  # The report has no use for it, and it may be gigabytes.
    made = result._workings
    print(*reading_sentences(made.positions), *result.notes, *lattice_sentences(made), sep="\n")
    print()
    print_table(estimates(result.fit))
    for question, answer in result.answers.items():
        print(f"\n{question}\n  {answer}")
    print()
    print_warnings(result.warnings)
    print(f"Report: {result.write_report(folder, force=force, progress=True)}")


def _columns_from(text: str | None) -> dict[str, str | int]:
    from particles import InputError

    columns: dict[str, str | int] = {}
    for pair in filter(str.strip, (text or "").split(",")):
        role, _, column = (part.strip() for part in pair.partition("="))
        if not column or role.lower() in columns:
            raise InputError(
                f"--columns {text}: give each role once, as in agent=id,frame=0,x=2,y=3"
            )
        columns[role.lower()] = int(column) if column.isdecimal() else column
    return columns


def _axes_from(text: str | None) -> str | None:
    return None if text is None else text.lower().replace("none", "").replace(",", "")


def _shape_from(text: str) -> Literal["uphill", "two-sided"]:
    from particles import InputError

    for shape in ("uphill", "two-sided"):
        if text.lower() == shape:
            return shape
    raise InputError(f"--shape {text}: give uphill or two-sided")
