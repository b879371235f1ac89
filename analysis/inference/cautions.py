"""What was assumed, and why a value should be read with care."""

import math
from collections.abc import Iterator

import numpy as np

from analysis.inference.continuous.response import MOST_BLUR, Response
from analysis.inference.findings import Workings
from analysis.inference.lattice.fit import LatticeFit
from analysis.inference.lattice.scales import SKIPS_TOLERATED
from analysis.inference.positions import Tracks

_GAPS_MATTER = 0.02
_ONE_CELL_DOMINATES = 0.5
_SMALL_GROUP = 10
# In neighbour distances a frame, and as a share of the group's spread.
_TOO_FAST, _AS_WIDE_AS_THE_GROUP = 1.0, 0.5


def notes_on(made: Workings, cell: float | None) -> tuple[str, ...]:
    notes = list(made.tracks.notes)
    if cell is not None and (size := made.lattice.cell) != cell:
        notes.append(f"The positions are whole numbers, so the cell is {size:g}, not {cell:g}.")
    return tuple(notes)


def warnings_on(made: Workings) -> tuple[str, ...]:
    tracks, fit = made.tracks, made.lattice.fit
    of_reading, of_cells = [*tracks.warnings, *_of_gaps(tracks)], _of_cells(made.lattice)
    if made.response is None:
        # Where γ is unknown, the first warning is the reason, which the answers give.
        return (*of_reading, *of_cells, *fit.warnings[math.isnan(fit.gamma.value) :])
    of_cells = (f"In the lattice description only: {warning}" for warning in of_cells)
    return (*of_reading, *_of_response(made.response, len(tracks.trials)), *of_cells)


def _of_gaps(tracks: Tracks) -> Iterator[str]:
    spanned = 0
    for trial in tracks.trials:
        first = np.searchsorted(trial.agent, np.arange(trial.individuals + 1))
        spanned += int((trial.frame[first[1:] - 1] - trial.frame[first[:-1]] + 1).sum())
    if (share := 1 - tracks.rows / spanned) > _GAPS_MATTER:
        yield (
            f"{share:.1%} of positions are missing within tracks. If the tracker loses animals "
            "when they touch, crowds are undercounted, which can bias the estimates and the tests."
        )


def _of_cells(found: LatticeFit) -> Iterator[str]:
    if found.skipped > SKIPS_TOLERATED:
        yield (
            f"{found.skipped:.0%} of moves go diagonally or skip a cell. They are left out, which "
            "lowers D and γ. Use a larger cell or a shorter step."
        )
    visits = found.largest.visits
    if (fullest := visits.max() / visits.sum()) > _ONE_CELL_DOMINATES:
        yield (
            f"One cell holds {fullest:.0%} of all positions. Try a smaller cell, and look for "
            "stray positions far from the rest."
        )
    has_cut_cells = any((walks.is_whole != walks.lattice.is_open).any() for walks in found.trials)
    if found.counts_cut_cells and has_cut_cells and not math.isnan(found.fit.gamma.value):
        yield (
            "So few moves lie clear of the wall that the cells it cuts through are counted too, "
            "which raises γ. Use a smaller cell."
        )


def _of_response(found: Response, trials: int) -> Iterator[str]:
    if (scales := found.scales) is None:
        return
    if found.trials < trials:
        yield f"{trials - found.trials} of the {trials} trials hold too little, and are left out."
    if (speed := scales.speed / scales.spacing * scales.step) > _TOO_FAST:
        yield (
            f"In one step an animal goes about {speed:.1f} times the distance to its nearest "
            "neighbour, so its surroundings change on the way. That weakens the tests and blurs "
            "the estimates. Use a shorter step, or record more often."
        )
    if found.blur > MOST_BLUR:
        yield (
            "In one step an animal goes much of the way across the fitted radius. That makes the "
            "radius and the strength too large, and the exponent too small, and their intervals "
            "are widened to match. Use a shorter step, or record more often."
        )
    if found.conclusion.social == "social" and found.trials > 1 and not found.mixed.rejects:
        yield (
            "Animals of another trial explain the steps about as well as the real neighbours "
            f"(p = {found.mixed.p:.2g}). Look for a cue that is timed from the start of each trial."
        )
    if found.conclusion.social == "social" and found.group < _SMALL_GROUP and found.cue.p > 0.005:
        yield (
            f"With under {_SMALL_GROUP} animals, a strong moving cue is hard to tell from the "
            "pull of neighbours, and p_cue is not very small. Larger groups would settle it."
        )
    if found.conclusion.social == "social" and found.travels and found.cue.z > 0:
        yield (
            "The group travels as one. A cue that moves so quickly that some animals fall behind "
            "can pass for attraction, so make sure that there was none."
        )
    if found.b > 0 and found.radius.value > _AS_WIDE_AS_THE_GROUP * scales.spread:
        yield (
            "The radius is about as wide as the group. As the paper shows, any group that holds "
            "together looks like Weber's law at that scale, whatever rule its members follow."
        )
