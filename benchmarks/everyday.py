"""`make bench`: the runs that people make every day, beside the Numba loop they would write.

Our time is the whole of `simulate` on one thread, up to the table of transitions. Like the loop,
it keeps tracks as plain numbers; `run.tracks` makes a table of them when it is first asked for.
"""

import argparse
import statistics
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import particles
from benchmarks import plain_loop
from benchmarks.timing import race

D, GAMMA = 0.05, 0.03


@dataclass(frozen=True)
class Workload:
    agents: int
    side: int
    ticks: int
    species: int = 1
    radius: float = 0
    delay: int = 0
    has_attractor: bool = False
    is_followed: bool = False

    def attractor(self) -> np.ndarray:
        squares = (np.arange(self.side) - self.side / 2) ** 2
        hill = 3 * np.exp(-16 * np.add.outer(squares, squares) / self.side**2)
        return hill * self.has_attractor


WORKLOADS = {
    "200 on 32²": Workload(200, 32, 40_000),
    "with a radius": Workload(200, 32, 5_000, radius=2),
    "with a delay": Workload(200, 32, 10_000, delay=3),
    "with two species": Workload(200, 32, 10_000, species=2),
    "with an attractor": Workload(200, 32, 10_000, has_attractor=True),
    "followed in every tick": Workload(200, 32, 5_000, is_followed=True),
    "10,000 on 64²": Workload(10_000, 64, 3_000),
    "with all four features": Workload(10_000, 64, 1_000, 2, 2, 3, has_attractor=True),
    "100,000 on 256²": Workload(100_000, 256, 200),
    "a million on 256²": Workload(1_000_000, 256, 100),
    "a million, with a radius": Workload(1_000_000, 256, 100, radius=2),
}


def scenario_of(work: Workload, folder: Path) -> particles.Scenario:
    law = {"ticks": work.ticks, "D": D, "gamma": GAMMA, "radius": work.radius, "delay": work.delay}
    keys = {
        "seed": 1,
        "lattice": {"shape": [work.side] * 2},
        "initial": {"kind": "uniform", "agents": work.agents},
        "species": [{"name": name} for name in "ab"] if work.species == 2 else [],
        "phase": [law],
        "record": {"every": 1, "tracks": work.agents}
        if work.is_followed
        else {"every": work.ticks},
    }
    if work.has_attractor:
        np.save(folder / "attractor.npy", work.attractor())
        keys["attractor"] = {"path": folder / "attractor.npy"}
    return particles.Scenario.model_validate(keys)


def compare(work: Workload, folder: Path, rounds: int) -> tuple[float, list[float]]:
    """Our microseconds in a tick, and each round's time of the plain loop over ours."""
    scenario = scenario_of(work, folder)

    def ours() -> float:
        began = time.perf_counter()
        run = particles.simulate(scenario, threads=1)
        assert len(run.transitions)
        return time.perf_counter() - began

    def theirs() -> float:
        began = time.perf_counter()
        law = work.ticks, D, GAMMA, work.radius, work.delay
        plain_loop.run(work.attractor(), work.agents, work.species, *law, work.is_followed)
        return time.perf_counter() - began

    seconds = race({"ours": ours, "theirs": theirs}, rounds)
    ratios = [b / a for a, b in zip(seconds["ours"], seconds["theirs"], strict=True)]
    return 1e6 * statistics.median(seconds["ours"]) / work.ticks, ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    rounds, medians = parser.parse_args().rounds, []
    with tempfile.TemporaryDirectory() as folder:
        for name, work in WORKLOADS.items():
            microseconds, ratios = compare(work, Path(folder), rounds)
            medians.append(statistics.median(ratios))
            print(
                f"{name:<26}{microseconds:>9,.1f} µs a tick {medians[-1]:>6.1f}× the plain loop "
                f"({min(ratios):.1f} to {max(ratios):.1f})",
                flush=True,
            )
    print(f"Geometric mean {statistics.geometric_mean(medians):.1f}×, least {min(medians):.1f}×")


if __name__ == "__main__":
    main()
