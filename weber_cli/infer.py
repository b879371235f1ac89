"""`weber infer`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from weber_cli.options import Force, Out, default_out
from weber_cli.printing import print_table, print_warnings

Paths = Annotated[
    list[Path],
    typer.Argument(
        metavar="TRACKS...", help="A tracker's file or folder, or a run folder. Several are trials."
    ),
]
Check = Annotated[
    bool, typer.Option("--check", help="Print what was read and draw the tracks; fit nothing.")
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
        metavar="LENGTH", help="A cell of the lattice fit, in the tracks' unit; by default, chosen."
    ),
]
Step = Annotated[
    int | None, typer.Option(metavar="N", help="The frames in one step; by default, chosen.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="For the resamples and the controls.")]
Interval = Annotated[
    float | None,
    typer.Option(metavar="TIME", help="Sample irregular times this far apart; seconds for dates."),
]
Dates = Annotated[
    str | None,
    typer.Option(metavar="ORDER", help="day-first or month-first, for dates such as 03/04/2024."),
]
MinLikelihood = Annotated[
    float, typer.Option(metavar="P", help="Points of a pose file below this are missing.")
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
LawShape = Annotated[
    str, typer.Option(metavar="NAME", help="The lattice fit's: uphill or two-sided.")
]


def infer(
    paths: Paths,
    out: Out = None,
    check: Check = False,
    columns: Columns = None,
    cell: Cell = None,
    step: Step = None,
    seed: Seed = 0,
    interval: Interval = None,
    dates: Dates = None,
    bodypart: Bodypart = None,
    min_likelihood: MinLikelihood = 0.6,
    periodic: Periodic = None,
    shape: LawShape = "uphill",
    force: Force = False,
) -> None:
    """Test tracking data for Weber's law, and write a report."""
    from analysis.inference.infer import checked_options, infer_from
    from analysis.inference.positions import tracks_of
    from analysis.inference.report import wording
    from analysis.inference.report.folder import INFERENCE_FOLDER, clear_check, write_check
    from analysis.inference.report.scenario import LAW, SCENARIO
    from particles.folders import check_output

    folder = out or default_out(paths[0], "-checked" if check else "-inferred")
    seed, law = checked_options(seed, shape.lower())
    if not check:
        clear_check(folder)
        check_output(folder, INFERENCE_FOLDER, force=force)
    tracks = tracks_of(
        paths,
        _axes_from(periodic),
        columns=_columns_from(columns),
        interval=interval,
        dates=dates,
        bodypart=bodypart,
        min_likelihood=min_likelihood,
    )
    print(*wording.reading_sentences(tracks), sep="\n")
    if check:
        print()
        print_table(wording.extents(tracks))
        print_warnings(tracks.warnings)
        print(f"\nTracks: {write_check(tracks, folder)}")
        return
    result = infer_from(tracks, cell, step, seed, law, progress=True)
    print(*wording.added_notes(result), *wording.method_sentences(result._workings), "", sep="\n")
    print_table(wording.estimates(result))
    for question, answer in result.answers.items():
        print(f"\n{question}\n  {answer}")
    print()
    print_warnings(result.warnings)
    print(f"Report: {result.write_report(folder, force=force, progress=True)}")
    if (fitted := folder / (SCENARIO if tracks.are_lattice_agents else LAW)).exists():
        print(f"To simulate the fitted law: weber run {shlex.quote(str(fitted))}")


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
