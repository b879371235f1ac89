"""When a run's frames fall."""

from particles.scenario.keys import ScenarioKeys

_DEFAULT_FRAMES = 100


def frame_interval(scenario: ScenarioKeys) -> int:
    """Ticks between frames. By default, whole cycles of the phases where there are enough."""
    if scenario.record.every is not None:
        return scenario.record.every
    if scenario.repeat >= _DEFAULT_FRAMES:
        return scenario.ticks // scenario.repeat * round(scenario.repeat / _DEFAULT_FRAMES)
    return max(1, round(scenario.ticks / _DEFAULT_FRAMES))


def frame_count(scenario: ScenarioKeys) -> int:
    return 1 + -(-scenario.ticks // frame_interval(scenario))
