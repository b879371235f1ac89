"""What `infer` returns."""

import os
from pathlib import Path

from analysis.inference.findings import Findings


class Inference(Findings):
    """The findings for one set of tracks. Whatever the data cannot tell is NaN.

    Attributes:
        answers: the three questions, each with its answer in words.
        social: "social"; "cue possible", which is more than a fixed place but may be a moving
            cue; "none", which is nothing beyond the place; or "unknown".
        p_place: the p-value against animals that heed only the place.
        p_cue: that against animals that follow a moving cue. Lattice agents have none.
        p_social: the larger of the two.
        law: "weber", "absolute" or "undecided". Beside "cue possible", it holds only if the
            response is social.
        exponent: the power of the density that divides its gradient: 1 for Weber's law, and 0
            for absolute differences. Like the next two, an `Estimate` with a 95% interval.
        radius: the width σ of the Gaussian within which neighbours are sensed, in the tracks'
            unit. Lattice agents have none.
        strength: the attraction over the animals' own long-run diffusion, with the exponent held
            at 1. It is the paper's γ / D, which is 1 in a stable group and negative for avoidance.
        notes: what was left out or assumed in reading the tracks.
        warnings: why a value should be read with care.

    The rest are of the lattice model, which for animals off a lattice is only a description:
        fit: D, γ and the exponent, for one step, with 95% block-bootstrap intervals.
        cell: the side of a cell, in the tracks' unit.
        step: the frames in one tick.
        skipped: the share of changes of cell that ended in no neighbour, and were left out.
        transitions: the table that was fitted, as a run has it.
        controls: γ with the tracks shifted in time; empty if that would prove nothing.
    """

    def write_report(
        self, out: str | os.PathLike[str], *, force: bool = False, progress: bool = False
    ) -> Path:
        """Write the page, figures, summary, table and scenarios, and return the page's path."""
        from analysis.inference.report.folder import write_folder  # Plotting is slow to import.

        return write_folder(self, Path(out), force=force, progress=progress)
