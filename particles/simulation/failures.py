"""The ways in which a run can fail once it has begun, in words."""

from particles.errors import SimulationError
from particles.scenario.phase import Phase


class TornError(SimulationError):
    """Some threads did their part of a tick and others did not, so nothing can be read."""


def torn(tick: int, cause: BaseException) -> TornError:
    return TornError(f"A thread failed after tick {tick:,}, so this run cannot go on: {cause!r}")


def bad_response(start: int, stop: int) -> SimulationError:
    return SimulationError(
        f"The response function failed, or gave a negative number or NaN, between ticks {start:,} "
        f"and {stop:,}. It must give 0 or more wherever S_j > S_i, even at S_i = 0."
    )


def overflow(tick: int, phase: Phase) -> SimulationError:
    cause = "anti-diffusion grows" if phase.gamma >= 0 else "diffusion overshoots, and grows"
    return SimulationError(
        f"The laplacian engine overflowed at tick {tick:,}. With D = {phase.D:g} and "
        f"gamma = {phase.gamma:g}, {cause} the finest ripples without bound. "
        'Use fewer ticks, a smaller gamma, or engine = "meanfield", which stays bounded.'
    )
