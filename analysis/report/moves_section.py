"""The section of a run's page on the law that its moves show."""

import math

from analysis.fitting.fit import DECISIVE
from analysis.pages.blocks import Block, Section, Table
from analysis.pages.common import moves_picture
from analysis.report.description import scale_note
from analysis.report.phase_fit import PhaseFit
from analysis.report.summary import featured
from particles import Run

_RANKING = (
    "Each law below was fitted to the same moves. “Behind” is how much worse it explains them than "
    "the first, counting a penalty for each parameter. A law is “not needed” if its extra "
    "parameters gain no more than chance would."
)


def moves_section(run: Run, fits: list[PhaseFit]) -> Section:
    note = scale_note(run.setup) if fits else None
    blocks: list[Block] = [note] if note else []
    drawn = featured(fits)
    if len(drawn) < len(fits):
        blocks += [Table([*map(_overview, fits)]), "Those with the most trials are shown in full."]
    explanation = [_RANKING]
    for number in drawn:
        one, name = fits[number], "moves" if len(fits) == 1 else f"moves-{number}"
        blocks += [f"{one.label}{_evidence(one)}", Table(one.rows())]
        blocks.append(moves_picture(name, one.transitions, one.fit, one.curve))
        if one.fit.responds and one.is_ranked and one.ranking.rivals:
            blocks += [*explanation, Table(one.ranking_rows())]
            explanation = []
    return Section("The law, recovered from the moves", blocks)


def _overview(one: PhaseFit) -> dict[str, str]:
    row = {
        "Fit": one.label.removesuffix(": ").replace(" ", "\N{NO-BREAK SPACE}"),
        "Trials": f"{one.fit.trials:,.0f}",
    }
    row["Law"] = one.curve.name if one.curve else one.fit.law
    for symbol, found in zip(("D", "γ"), one.rows(), strict=False):
        row |= {f"{symbol} (95%)": found["Fitted (95% interval)"], f"True {symbol}": found["True"]}
    return row


def _evidence(one: PhaseFit) -> str:
    fit, gamma = one.fit, one.estimates["gamma"].value
    text = (
        f"The fit saw {fit.moves:,.0f} moves in {fit.trials:,.0f} trials, and nothing else. A "
        "trial is one agent facing one edge for one tick."
    )
    capped = one.share_at(1 / fit.z) if one.curve else fit.capped_share
    if capped >= 1e-4 and not math.isnan(gamma):
        text += f" It puts {capped:.2%} of trials at the cap of 1/{fit.z}."
    if gamma < 0 and (shunned := one.share_at(0)) >= 1e-4:
        text += f" It gives {shunned:.2%} of trials no chance at all: those rises are never taken."
    if fit.responds and abs(fit.shape_evidence) > DECISIVE and not fit.bends:
        other = "two-sided" if fit.shape == "uphill" else "uphill"
        text += (
            f" The data prefer the {fit.shape} shape to the {other} one, by "
            f"{abs(fit.shape_evidence):,.0f} in log likelihood."
        )
    if one.law.rule == "exchange":
        text += " Under the exchange rule, the true values are those between nearly equal cells."
    return text
