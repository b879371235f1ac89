"""The model as a researcher would write it in Numba: one draw for each agent, and no tuning."""

import numba
import numpy as np

# Sensed values from this one up share the last row and column of the tally.
_LAST = 100


def run(
    attractor: np.ndarray,
    agents: int,
    species: int,
    ticks: int,
    D: float,
    gamma: float,
    radius: float,
    delay: int,
    is_followed: bool,
) -> np.ndarray:
    """Trials and moves, as [kind, species, S_i, S_j], on a periodic square."""
    side = len(attractor)
    y, x = np.divmod(np.arange(side * side), side)
    steps = [(-1, 0), (1, 0), (0, -1), (0, 1)]
    neighbours = np.column_stack([(y + dy) % side * side + (x + dx) % side for dy, dx in steps])
    places = np.sort(np.random.default_rng(0).choice(side * side, agents))
    history = np.tile(np.bincount(places, minlength=side * side) * 1.0, (delay + 1, 1))
    distances = np.arange(-round(4 * radius), round(4 * radius) + 1)
    weights = np.exp(-(distances**2) / (2 * radius**2)) if radius else np.ones(1)
    tally = np.zeros((2, species, _LAST + 1, _LAST + 1), np.int64)
    tracks = np.zeros((ticks, agents if is_followed else 0), np.int64)
    _run(places, neighbours, history, attractor, weights / weights.sum(), D, gamma, tally, tracks)
    return tally


@numba.njit(error_model="numpy")
def _run(
    places: np.ndarray,
    neighbours: np.ndarray,
    history: np.ndarray,
    attractor: np.ndarray,
    weights: np.ndarray,
    D: float,
    gamma: float,
    tally: np.ndarray,
    tracks: np.ndarray,
) -> None:
    counts, kinds = history[0].copy(), np.arange(places.size) % tally.shape[1]
    for tick in range(len(tracks)):
        for cell in range(counts.size):
            history[tick % len(history), cell] = counts[cell]
        field = history[(tick + 1) % len(history)].reshape(attractor.shape) + attractor
        if weights.size > 1:
            field = _blur_down(_blur_down(field, weights).T.copy(), weights).T.copy()
        S = field.ravel()
        for agent in range(places.size):
            here, u = places[agent], np.random.random()  # noqa: NPY002 (Numba's own)
            per_rise, row = gamma / max(S[here], 1e-300), min(int(S[here]), _LAST)
            for edge in range(4):
                there = neighbours[here, edge]
                chance = D + min(0.25 - D, per_rise * max(S[there] - S[here], 0.0))
                column = min(int(S[there]), _LAST)
                tally[0, kinds[agent], row, column] += 1
                if (u >= 0) & (u < chance):
                    tally[1, kinds[agent], row, column] += 1
                    counts[here] -= 1
                    counts[there] += 1
                    places[agent] = there
                u -= chance
        for agent in range(tracks.shape[1]):
            tracks[tick, agent] = places[agent]


@numba.njit
def _blur_down(field: np.ndarray, weights: np.ndarray) -> np.ndarray:
    blurred = np.zeros_like(field)
    for y in range(len(field)):
        for k, weight in enumerate(weights):
            source = field[(y + k - weights.size // 2) % len(field)]
            for x in range(source.size):
                blurred[y, x] += weight * source[x]
    return blurred
