"""`infer`: from tracks to the verdict."""

from numbers import Integral
from typing import cast, get_args

from analysis.fitting.likelihood import Shape
from analysis.inference.cautions import notes_on, warnings_on
from analysis.inference.continuous.answers import answers as continuous_answers
from analysis.inference.continuous.response import response_of
from analysis.inference.findings import Workings
from analysis.inference.lattice.answers import answers as lattice_answers
from analysis.inference.lattice.fit import DESCRIPTIVE, EXACT, lattice_fit
from analysis.inference.lattice.scales import checked_step, choose_cell, choose_step
from analysis.inference.positions import Periodic, Tracks, tracks_of
from analysis.inference.result import Inference
from analysis.readers import Source
from particles import InputError


def infer(
    tracks: Source,
    cell: float | None = None,
    step: int | None = None,
    seed: int = 0,
    *,
    periodic: Periodic = None,
    shape: Shape = "uphill",
    progress: bool = False,
) -> Inference:
    """Test tracks for a response to density, for Weber's law, and for a social cause.

    Animals that move freely are tested on their own positions, and lattice agents on their lattice.

    Args:
        tracks: what `read_tracks` returns, or anything that it reads, such as a list of paths.
            Trials are fitted together, and animals of different trials never meet.
        cell: the side of a cell in the lattice fit, in the tracks' unit. By default, chosen so
            that few moves skip a cell, without looking at γ.
        step: the frames in one step. By default, chosen from how fast the animals move.
        seed: for the resamples and the controls.
        periodic: whether the axes wrap, or those that do, as in "xy". By default, recognised.
        shape: of the law in the lattice fit; see `fit_weber`.
        progress: show a progress bar, on a terminal or in a notebook.
    """
    seed, shape = checked_options(seed, shape)
    return infer_from(tracks_of(tracks, periodic), cell, step, seed, shape, progress=progress)


def checked_options(seed: int, shape: str) -> tuple[int, Shape]:
    """Those that can be refused before anything is read."""
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"seed is {seed!r}. Give a whole number from 0 up.")
    if shape not in get_args(Shape):
        raise InputError(f"shape is {shape!r}. Give {' or '.join(get_args(Shape))}.")
    return int(seed), cast(Shape, shape)


def infer_from(
    tracks: Tracks, cell: float | None, step: int | None, seed: int, shape: Shape, *, progress: bool
) -> Inference:
    trials, largest = tracks.trials, tracks.largest
    step = None if step is None else checked_step(largest, step)
    size = choose_cell(largest, cell, step or 1)
    effort = EXACT if tracks.are_lattice_agents else DESCRIPTIVE
    tick = step or choose_step(largest, size)
    lattice = lattice_fit(trials, size, tick, shape, seed, effort, progress=progress)
    response = None if tracks.are_lattice_agents else response_of(trials, step, seed)
    made = Workings(tracks, lattice, response, seed)
    return Inference(
        **vars((response or lattice).conclusion),
        answers=(
            continuous_answers(response, tracks.unit)
            if response
            else lattice_answers(lattice.fit, lattice.control)
        ),
        fit=lattice.fit,
        cell=size,
        step=tick,
        skipped=lattice.skipped,
        transitions=lattice.transitions,
        controls=lattice.control.gammas,
        notes=notes_on(made, cell),
        warnings=warnings_on(made),
        _workings=made,
    )
