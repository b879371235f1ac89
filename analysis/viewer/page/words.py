"""What the page says of a frame."""

import math

from analysis.viewer.live.player import Frame
from analysis.viewer.live.sliders import is_cyclic


def picture_titles(frame: Frame) -> list[str]:
    if frame.setup.engine.is_stochastic:
        return ["Agents", "Mean field, without chance"]
    return ["Mean field" if frame.setup.scenario.engine == "meanfield" else "The paper's equation"]


def status(frame: Frame) -> str:
    parts, scenario = [f"tick {frame.tick:,}"], frame.setup.scenario
    if not frame.picture.layer.is_signal:
        total = frame.picture.total
        is_count = frame.setup.engine.is_stochastic
        parts.append(f"{total:,.0f} agents" if is_count else f"total {total:,.7g}")
    if frame.phase < len(scenario.phase) - 1 and not is_cyclic(frame.setup):
        parts.append("a slider replaces the phases to come")
    return " · ".join([*parts, *_balance(frame)])


def _balance(frame: Frame) -> list[str]:
    """The paper's point, where it holds: one species that senses only its own density."""
    scenario = frame.setup.scenario
    law = scenario.phase[frame.phase]
    others = "senses", "response", "exponent", "threshold", "ceiling", "capacity", "delay"
    if is_cyclic(frame.setup) or law.changed(*others):
        return []
    if scenario.species or scenario.attractor or scenario.signal:
        return []
    if math.isclose(law.gamma, law.D):
        return ["γ = D: climbing cancels diffusion"]
    return [
        "γ < D: groups tend to dissolve" if law.gamma < law.D else "γ > D: groups tend to clump"
    ]
