"""How often `analysis.rank_laws` names the true law, and how often its intervals cover the truth.

python -m benchmarks.laws [four] [harder] [strangers] [--seeds N] [--first-seed N]

With no names, everything runs, in about ten minutes. Each table of moves comes from a simulation.
"""

import argparse
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

import analysis
import particles
from analysis.fitting.rivals import Rivals
from analysis.fitting.trials import Trials

# The method was tuned on seeds below 1,000.
FIRST_SEED = 1000
_HILLS = {"kind": "noise", "sigma": 4, "mean": 400, "rms": 200, "floor": 20}
SETTINGS: dict[str, dict[str, Any]] = {
    # Each seed draws a landscape of its own.
    "landscape": {"initial": _HILLS | {"agents": 4000}, "senses": "landscape", "ticks": 60},
    # Agents sense their own counts, about 16 in a cell: whole numbers, with gaps between fractions.
    "live": {"initial": _HILLS | {"agents": 4000}, "senses": "density", "ticks": 40},
}


@dataclass(frozen=True)
class Truth:
    law: str
    keys: dict[str, Any]
    # An absolute difference is counted in agents when live, and else on the landscape's scale.
    gamma_if_live: float | None = None
    shape: tuple[int, ...] = (16, 16)

    def parameters(self, setting: str) -> dict[str, Any]:
        live = {"gamma": self.gamma_if_live} if setting == "live" and self.gamma_if_live else {}
        return {"D": 0.03} | self.keys | live


_SATURATING = {"response": "saturating", "power": 1}
FOUR = {
    "Weber": Truth("weber", {"gamma": 0.03}),
    "absolute": Truth("absolute", {"gamma": 1e-4, "exponent": 0}, gamma_if_live=2e-3),
    "threshold": Truth("threshold", {"gamma": 0.03, "threshold": 0.3}),
    "saturating": Truth("saturating", _SATURATING | {"gamma": 1.0}),
}
HARDER = {
    "power 2": Truth("saturating", _SATURATING | {"gamma": 12.5, "power": 2}),
    "both": Truth("saturating with threshold", _SATURATING | {"gamma": 1.0, "threshold": 0.3}),
    "threshold, capped": Truth("threshold", {"gamma": 0.3, "threshold": 0.25}),
    "threshold, D = 0": Truth("threshold", {"D": 0, "gamma": 0.03, "threshold": 0.3}),
    "supplement's, on a line": Truth(
        "saturating", _SATURATING | {"D": 0.2, "gamma": 12.5, "power": 2}, shape=(32,)
    ),
    "avoidance to 0": Truth("weber", {"D": 0.05, "gamma": -0.1}),
    "avoidance, threshold": Truth("threshold", {"D": 0.05, "gamma": -0.06, "threshold": 0.3}),
    "avoidance, saturating": Truth("saturating", _SATURATING | {"D": 0.2, "gamma": -1.0}),
}


def fechner(S_i: float, S_j: float) -> float:
    return math.log(S_j / S_i)


def hump(S_i: float, S_j: float) -> float:
    w = min((S_j - S_i) / S_i, 50.0)
    return w * math.exp(-3 * w)


# Laws that are not among those ranked. None should be called Weber's.
STRANGERS: dict[str, tuple[dict[str, Any], Callable[[float, float], float] | None]] = {
    "Fechner's logarithm": ({"gamma": 0.1}, fechner),
    "a hump": ({"gamma": 0.8}, hump),
    "absolute, with a threshold": ({"gamma": 4e-4, "exponent": 0, "threshold": 0.4}, None),
}


def moves(
    setting: str,
    law: dict[str, Any],
    seed: int,
    shape: tuple[int, ...] = (16, 16),
    response: Callable[[float, float], float] | None = None,
) -> pd.DataFrame:
    phase = dict(SETTINGS[setting])
    scenario = {"seed": seed, "lattice": {"shape": shape}, "initial": phase.pop("initial")}
    scenario |= {"phase": [phase | law], "record": {"every": 999}}
    checked = particles.Scenario.model_validate(scenario)
    return particles.simulate(checked, threads=1, response=response).transitions


def shares(truth: Truth, setting: str, seeds: range) -> dict[str, float]:
    """How often the true law is first, and how often each of its intervals covers.

    Where the moves cannot tell a parameter, that counts as a miss.
    """
    keys, counts = truth.parameters(setting), Counter[str]()
    for seed in seeds:
        table = moves(setting, keys, seed, truth.shape)
        # These are the rows of `rank_laws`, less the wrong laws' intervals, which take most time.
        rivals = Rivals(Trials.of(table), table.attrs["z"], allow_negative=keys["gamma"] < 0)
        ranked = {one.name: one for one in rivals.ranked()}
        counts["first"] += next(iter(ranked)) == truth.law
        for key, estimate in ranked[truth.law].estimates.items():
            counts[key] += estimate.covers(keys[key])
    return {key: count / len(seeds) for key, count in counts.items()}


def _known(truths: dict[str, Truth], seeds: range) -> None:
    for name, truth in truths.items():
        for setting in SETTINGS:
            found = "   ".join(f"{k} {v:.1%}" for k, v in shares(truth, setting, seeds).items())
            print(f"{name:24} {setting:10} {found}", flush=True)


def _strangers(seeds: range) -> None:
    for name, (keys, response) in STRANGERS.items():
        tables = (moves("landscape", {"D": 0.03} | keys, seed, response=response) for seed in seeds)
        firsts = (analysis.rank_laws(table).iloc[0] for table in tables)
        counts = Counter(f"{first['law']} ({first['finding']})" for first in firsts)
        print(f"{name}: {', '.join(f'{k} {n}' for k, n in counts.most_common())}", flush=True)


def main() -> None:
    parts: dict[str, Callable[[range], None]] = {
        "four": lambda seeds: _known(FOUR, seeds),
        "harder": lambda seeds: _known(HARDER, seeds),
        "strangers": _strangers,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts))
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part called {', '.join(sorted(unknown))}")
    for name in arguments.parts or parts:
        parts[name](range(arguments.first_seed, arguments.first_seed + arguments.seeds))


if __name__ == "__main__":
    main()
