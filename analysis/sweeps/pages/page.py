"""A sweep's report."""

import itertools
import re
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.pages.blocks import Block, Page, Picture, Section, Table, Warnings
from analysis.pages.common import provenance_section
from analysis.pages.write import write_page
from analysis.plots.fields import draw_field
from analysis.plots.style import panels, plain, styled
from analysis.sweeps.pages import figures
from analysis.sweeps.pages.findings import (
    axes_of,
    convergence_key,
    findings,
    finished,
    stability_keys,
)
from analysis.sweeps.planning.plan import Plan
from analysis.sweeps.planning.varied import ArrayLabel
from analysis.sweeps.results.own import CHOSEN_POINT
from analysis.sweeps.results.table import OK, Result
from particles.runs import provenance
from particles.scenario import Sweep

_MOST_MEASURES, _MOST_KEYS, _MOST_FAILURES, _MOST_SPECIES = 30, 3, 20, 6
_MOST_POINTS = 50
_COLUMNS = 3
_NOT_DRAWN = re.compile(r"fit_[^\[]+_(low|high)|spread_start")
_BAND = "Points are means, and bands hold the middle 95% of the replicates."


def write_sweep_page(result: Result, folder: Path) -> None:
    plan = result.plan
    table, keys = _drawn(result)
    measures = _measures(result, table)
    with styled():
        sections = [
            Section("Warnings", _warnings(result, len(keys), len(measures))),
            Section("Stability", _stability(result, table)),
            Section("Convergence", _convergence(result, table)),
            Section("Mean and variance of density", _moments(result)),
            Section("Chosen points", _chosen(plan) if CHOSEN_POINT in keys else []),
            Section("Heat maps", _heat_maps(table, keys, measures[:_MOST_MEASURES])),
            Section("Each measure", _curves(table, keys, measures[:_MOST_MEASURES])),
            Section("Over the replicates", [] if keys else _statistics(table, measures)),
            Section("Failed runs", _failures(result)),
            _provenance(result),
        ]
    title = plan.scenario.title or "A weber-particles sweep"
    write_page(Page(title, findings(result), sections), folder)


def _drawn(result: Result) -> tuple[pd.DataFrame, list[str]]:
    """The rows, and the columns to draw against. Keys that change together are one such axis."""
    table, keys = finished(result), axes_of(result)
    table = table.replace(
        {name: [np.inf, -np.inf] for name in table.columns.drop(result.own)}, np.nan
    )
    free = [key for key in keys if key in result.plan.grid]
    if len(keys) - len(free) < 2:
        return table, keys
    runs_of_each = len(result.table) // len(result.plan.chosen)
    numbers = (table.index // runs_of_each + 1).astype(str)  # Nothing lies between two of them.
    return table.assign(**{CHOSEN_POINT: numbers}), [CHOSEN_POINT, *free]


def _measures(result: Result, table: pd.DataFrame) -> list[str]:
    """The user's own come first, as they do in the table."""
    numbers = table.select_dtypes("number").dropna(axis=1, how="all")
    inputs = {*result.plan.keys, "replicate", "seed"}
    names = [name for name in numbers.columns if name not in inputs]
    return [name for name in names if name in result.own or not _NOT_DRAWN.match(name)]


def _provenance(result: Result) -> Section:
    plan = result.plan
    own = Sweep(vary=dict(plan.grid), points=plan.chosen, replicates=plan.replicates)
    values = [value for point in plan.points for value in point.values.values()]
    has_arrays = any(isinstance(value, ArrayLabel) for value in values)
    is_toml = not has_arrays and "null" not in own.model_dump_json()  # TOML cannot write None.
    update = {"seed": result.seed, "sweep": own if is_toml else None}
    facts = {"seed": result.seed, **provenance()}
    if plan.response is not None:
        facts["response"] = f"a Python function, fingerprint {plan.response.fingerprint}"
    for measure in plan.measures:
        facts[f"measure: {measure.name}"] = f"a Python function, fingerprint {measure.fingerprint}"
    return provenance_section(facts, plan.scenario.model_copy(update=update))


def _chosen(plan: Plan) -> list[Block]:
    rows = [
        {CHOSEN_POINT: str(number)} | {key: str(value) for key, value in values.items()}
        for number, values in enumerate(plan.chosen[:_MOST_POINTS], start=1)
    ]
    return _first_rows(rows, len(plan.chosen))


def _first_rows(rows: list[dict[str, str]], count: int) -> list[Block]:
    more = [f"The table has {count - len(rows):,} more."] if count > len(rows) else []
    return [Table(rows), *more] if rows else []


def _warnings(result: Result, keys: int, measures: int) -> list[Block]:
    warned = result.table.loc[result.table["warnings"] != "", "warnings"]
    messages = result.warnings()
    if not warned.empty:
        messages.append(
            f"{len(warned):,} of {len(result.table):,} runs have something in the table's warnings "
            f"column. The first: {warned.iloc[0]}"
        )
    if keys and (keys > _MOST_KEYS or measures > _MOST_MEASURES):
        messages.append(
            f"At most {_MOST_MEASURES} measures are drawn, against at most {_MOST_KEYS} keys. "
            "The table has them all."
        )
    return [Warnings(messages)] if messages else []


def _stability(result: Result, table: pd.DataFrame) -> list[Block]:
    if not (keys := stability_keys(result)):
        return []
    figure, (ax,) = panels()
    figures.draw_stability(ax, table, *keys)
    caption = (
        "How the standard deviation of density changed, as a geometric mean over replicates: blue "
        "is dispersal and red is aggregation. The agents' own noise adds to it, so the border is "
        "γ = D only if the first hills stand well above that noise."
    )
    return [Picture("stability", figure, caption)]


def _convergence(result: Result, table: pd.DataFrame) -> list[Block]:
    if not (key := convergence_key(result)):
        return []
    figure, (ax,) = panels()
    figures.draw_convergence(ax, table, key)
    caption = f"Agents against the mean field, at the last tick. {_BAND} The law is drawn through "
    return [Picture("convergence", figure, caption + "the last point.")]


def _moments(result: Result) -> list[Block]:
    if result.ensemble is None or result.ensemble.attrs["replicates"] < 2:
        return []
    last, lattice = result.ensemble[["mean", "variance"]].isel(tick=-1), result.plan.setup.lattice
    names = last["species"].to_numpy()[:_MOST_SPECIES] if "species" in last.dims else [None]
    figure, axes = panels(2, len(names))
    for ax, (name, moment) in zip(axes, itertools.product(names, last.data_vars), strict=True):
        values = last[moment] if name is None else last[moment].sel(species=name)
        draw_field(
            ax, lattice, values.to_numpy().ravel(), label=f"{moment} of density".capitalize()
        )
        ax.set_title(plain("" if name is None else name))
    return [Picture("ensemble", figure, f"Over the replicates, at tick {int(last['tick']):,}.")]


def _grid_of_panels(count: int) -> tuple[Figure, list[Axes]]:
    figure, axes = panels(min(count, _COLUMNS), -(-count // _COLUMNS))
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def _heat_maps(table: pd.DataFrame, keys: list[str], measures: list[str]) -> list[Block]:
    if len(keys) < 2 or not measures:
        return []
    x, y, *others = keys
    figure, axes = _grid_of_panels(len(measures))
    for ax, measure in zip(axes, measures, strict=True):
        figures.draw_heat_map(ax, table, x, y, measure)
    caption = f"Means over {' and '.join(['the replicates', *others])}. A blank has no value."
    return [Picture("heat-maps", figure, caption)]


def _curves(table: pd.DataFrame, keys: list[str], measures: list[str]) -> list[Block]:
    blocks: list[Block] = []
    for number, key in enumerate(keys[:_MOST_KEYS] if measures else []):
        others = [other for other in keys if other != key]
        figure, axes = _grid_of_panels(len(measures))
        for ax, measure in zip(axes, measures, strict=True):
            figures.draw_curves(ax, table, key, others, measure)
        caption = f"Against {key}. {_BAND}"
        if others:
            entries = axes[0].get_legend_handles_labels()
            title = plain(", ".join(others))
            figure.legend(*entries, title=title, loc="outside upper center", ncols=4)
            if table.groupby(others).ngroups > figures.MOST_LINES:
                caption += f" Only {figures.MOST_LINES} settings of the other keys are drawn."
        blocks.append(Picture(f"measures-{number}", figure, caption))
    return blocks


def _statistics(table: pd.DataFrame, measures: list[str]) -> list[Block]:
    headings = {"mean": "Mean", "std": "Standard deviation", "min": "Lowest", "max": "Highest"}
    with np.errstate(invalid="ignore"):  # An infinite measure has no standard deviation.
        rows = [
            {"Measure": name, "Runs": f"{table[name].count():,}"}
            | {heading: f"{table[name].agg(how):.5g}" for how, heading in headings.items()}
            for name in measures
        ]
    return [Table(rows)] if rows else []


def _failures(result: Result) -> list[Block]:
    failed = result.table[result.table["status"] != OK]
    shown = failed[[*result.plan.keys, "replicate", "error"]].head(_MOST_FAILURES)
    rows = [{str(k): str(v) for k, v in row.items()} for row in shown.to_dict("records")]
    return _first_rows(rows, len(failed))
