"""Runs that `release.py` times in each checkout. They use only what the first release has."""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import particles
from benchmarks.workloads import DENSE_AGENTS, from_counts, hill_counts, hills, labyrinth, sparse


def weber(S_i: float, S_j: float) -> float:
    return (S_j - S_i) / S_i


def report(name: str, scenario: particles.Scenario, **options: object) -> None:
    """It is timed without Python's start, and after a tick that compiles."""
    warm_up = particles.Simulation(scenario, **options)
    warm_up.advance(1)
    assert warm_up.transitions is not None
    began = time.perf_counter()
    assert particles.simulate(scenario, **options).transitions is not None
    print("seconds", time.perf_counter() - began, name)


def shuffled(scenario: particles.Scenario) -> None:
    simulation = particles.Simulation(scenario, threads=1)
    np.random.default_rng(0).shuffle(simulation._world.engines[0].positions)
    simulation.advance(1)
    began = time.perf_counter()
    simulation.advance(15)
    print("seconds", time.perf_counter() - began, "shuffled agents")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        dense = partial(from_counts, hill_counts(256, DENSE_AGENTS), Path(folder))
        if sys.argv[1] == "dense":
            return report("dense, two threads", dense(100), threads=2)
        long = hills([256, 256], 200, 500_000, phase={"senses": "landscape"})
        report("dense, one thread", dense(20), threads=1)
        report("dense on 32²", hills([32, 32], DENSE_AGENTS // 64, 1000), threads=1)
        report("3D", hills([40, 40, 40], DENSE_AGENTS, 20), threads=1)
        report("D = γ = 0.01", dense(20, phase={"D": 0.01, "gamma": 0.01}), threads=1)
        report("own response", dense(20), threads=1, response=weber)
        report("200 agents, long", long, threads=1)
        report("10,000 on 256²", sparse(256, 2000))
        report("10,000 on 2048²", sparse(2048, 2000))
        report("counts, two threads", dense(100, engine="counts"), threads=2)
        report("10¹² on counts", hills([256, 256], 10**12, 50, engine="counts"), threads=2)
        report("figure 4 on laplacian", labyrinth(), threads=2)
        return shuffled(dense(20))


if __name__ == "__main__":
    main()
