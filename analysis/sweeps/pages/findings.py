"""What a sweep's table shows, in words, and which of the model's own laws it bears on."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from analysis.sweeps.planning.plan import Plan
from analysis.sweeps.results.table import FAILED, Result


def findings(result: Result) -> list[str]:
    plan, table = result.plan, result.table
    runs = f"{len(table):,} run{'s' * (len(table) > 1)}"
    axes = list(plan.grid)
    if count := len(plan.chosen):
        axes.insert(0, f"{count:,} chosen point{'s' * (count > 1)} ({', '.join(plan.chosen[0])})")
    sentences = [
        f"{runs} over {' × '.join(axes)}, {plan.replicates:,} at each point."
        if axes
        else f"An ensemble of {runs}, each with its own seed."
    ]
    if keys := stability_keys(result):
        sentences.append(_on_stability(finished(result), *keys))
    if key := convergence_key(result):
        sentences.append(_on_convergence(finished(result), key))
    return sentences


def finished(result: Result) -> pd.DataFrame:
    return result.table[result.table["status"] != FAILED]


def axes_of(result: Result) -> list[str]:
    """The keys that take more than one value in the runs that finished."""
    table = finished(result)
    return [key for key in result.plan.keys if table[key].nunique() > 1]


def is_numeric(column: "pd.Series[float]") -> bool:
    return column.dtype.kind in "iuf"


def stability_keys(result: Result) -> tuple[str, str] | None:
    """D and gamma, if just those vary, under the law for which γ = D is the border."""
    keys, table, scenario = ("phase.0.D", "phase.0.gamma"), finished(result), result.plan.scenario
    first, *later = scenario.phase
    if later or first.changed("senses", "rule", "response", "radius", "delay"):
        return None
    if result.plan.chosen or not _is_free_of_scale(result.plan):
        return None
    if not set(keys) == set(axes_of(result)) == set(result.plan.grid):
        return None
    is_drawable = all(is_numeric(table[key]) for key in keys) and (table["spread_ratio"] > 0).any()
    return keys if is_drawable else None


def convergence_key(result: Result) -> str | None:
    """The number of agents, if only that varies, and so only the noise changes."""
    key, table = "initial.agents", finished(result)
    if result.plan.keys != [key] or not is_numeric(table[key]):
        return None
    if not _is_free_of_scale(result.plan):
        return None
    return key if table.loc[table["relative_deviation"] > 0, key].nunique() > 1 else None


def _is_free_of_scale(plan: Plan) -> bool:
    """Whether the law is the same for any number of agents, and has no jump."""
    scenario, keys = plan.scenario, ("exponent", "threshold", "ceiling", "capacity")
    is_plain = not any(phase.changed(*keys) for phase in scenario.phase)
    return is_plain and not (
        scenario.species or scenario.attractor or scenario.signal or plan.response
    )


def _on_stability(table: pd.DataFrame, D: str, gamma: str) -> str:
    ratio = table["spread_ratio"]
    below, above = ratio[table[gamma] < table[D]].dropna(), ratio[table[gamma] > table[D]].dropna()
    return (
        f"The density's spread fell in {(below < 1).sum():,} of {len(below):,} runs with γ < D, "
        f"and rose in {(above > 1).sum():,} of {len(above):,} with γ > D."
    )


def _on_convergence(table: pd.DataFrame, key: str) -> str:
    table = table[table["relative_deviation"] > 0]
    x, y = (np.log(table[name].to_numpy(np.float64)) for name in (key, "relative_deviation"))
    x, y, freedom = x - x.mean(), y - y.mean(), len(table) - 2
    slope, interval = (x @ y) / (x @ x), ""
    if freedom:
        error = math.sqrt(np.square(y - slope * x).sum() / freedom / (x @ x))
        reach = stdtrit(freedom, 0.975) * error
        interval = f" (95% interval {slope - reach:.3f} to {slope + reach:.3f})"
    return (
        f"The relative deviation from the mean field goes as N to the power {slope:.3f}"
        f"{interval}. The law, for many agents in a cell, is -0.5."
    )
