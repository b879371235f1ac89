"""`make bench`: us and the peers, side by side on the same rule."""

import argparse
import importlib.util
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType

import numpy as np

import particles
from benchmarks import numpy_peer
from benchmarks.timing import Rate, print_ratios, race, rate_of
from benchmarks.workloads import DENSE_AGENTS, from_counts, hill_counts, hills, labyrinth, sparse
from benchmarks.workloads import scenario as scenario_of

_REFERENCE = Path(__file__).parents[2] / "shared" / "baselines" / "numpy_baseline.py"


def dense(baseline: ModuleType, folder: Path, rounds: int) -> None:
    counts = baseline.dense_counts()
    scenario = from_counts(counts, folder, 100)
    long = hills([256, 256], 200, 1_000_000, phase={"senses": "landscape"})
    contenders = {
        "NumPy": baseline.agents_rate,
        "dense, 1 thread": rate_of(scenario, DENSE_AGENTS, threads=1),
        "dense, 2 threads": rate_of(scenario, DENSE_AGENTS, threads=2),
        "long: 200 agents": rate_of(long, 200, threads=1),
    }
    pairs = [
        ("dense, 1 thread", "NumPy"),
        ("dense, 2 threads", "NumPy"),
        ("long: 200 agents", "dense, 1 thread"),
    ]
    print_ratios(race(contenders, rounds), pairs, "agent-ticks")


def threads(baseline: ModuleType, folder: Path, rounds: int) -> None:
    keys = {"lattice": {"shape": [256, 256]}, "initial": {"kind": "uniform", "agents": 10**6}}
    weber = {"gamma": 0.03}
    workloads = {
        "dense": (from_counts(baseline.dense_counts(), folder, 100), DENSE_AGENTS),
        "a million": (scenario_of(300, phase=weber, **keys), 10**6),
        "with 100 frames": (scenario_of(300, phase=weber, record={}, **keys), 10**6),
        "with a radius": (scenario_of(300, phase=weber | {"radius": 2}, **keys), 10**6),
    }
    for name, (scenario, agents) in workloads.items():
        contenders = {f"{name}, on {n}": rate_of(scenario, agents, threads=n) for n in (2, 1)}
        two, one = contenders
        contenders[apart := "two separate runs at once"] = _side_by_side(contenders[one])
        print_ratios(race(contenders, rounds), [(two, one), (apart, one)], "agent-ticks")


def _side_by_side(rate: Rate) -> Rate:
    """What the machine gives two threads that never wait for each other."""

    def both() -> float:
        with ThreadPoolExecutor(2) as pool:
            return sum(pool.map(lambda _: rate(), range(2)))

    return both


def variants(baseline: ModuleType, folder: Path, rounds: int) -> None:
    counts = baseline.dense_counts()
    scenario = from_counts(counts, folder, 100)
    shuffled, late = (particles.Simulation(scenario, threads=1) for _ in range(2))
    np.random.default_rng(0).shuffle(shuffled._world.engines[0].positions)
    late.advance(1000)

    def one_thread(scenario: particles.Scenario, **options: object) -> Rate:
        return rate_of(scenario, DENSE_AGENTS, threads=1, **options)

    contenders = {
        "dense, 1 thread": one_thread(scenario),
        "shuffled agents": _stepping_rate(shuffled),
        "after 1,000 ticks": _stepping_rate(late),
        "3D, 40³": one_thread(hills([40, 40, 40], DENSE_AGENTS, 100)),
        "D = γ = 0.01": one_thread(
            from_counts(counts, folder, 100, phase={"D": 0.01, "gamma": 0.01})
        ),
        "own response function": one_thread(scenario, response=_weber),
    }
    first, *others = contenders
    print_ratios(race(contenders, rounds), [(name, first) for name in others], "agent-ticks")


def _weber(S_i: float, S_j: float) -> float:
    return (S_j - S_i) / S_i


def _stepping_rate(simulation: particles.Simulation, ticks: int = 20) -> Rate:
    def rate() -> float:
        began = time.perf_counter()
        simulation.advance(ticks)
        return DENSE_AGENTS * ticks / (time.perf_counter() - began)

    return rate


def counts(baseline: ModuleType, folder: Path, rounds: int) -> None:
    field = baseline.dense_counts()
    scenario = from_counts(field, folder, 100, engine="counts")
    contenders = {
        "NumPy": baseline.counts_rate,
        "counts, 2 threads": rate_of(scenario, field.size, threads=2),
    }
    print_ratios(race(contenders, rounds), [("counts, 2 threads", "NumPy")], "cell-ticks")


def mesa(_baseline: ModuleType, folder: Path, rounds: int) -> None:
    from benchmarks import mesa_peer

    field = hill_counts(32, DENSE_AGENTS // 64)
    contenders = {
        "Mesa": lambda: mesa_peer.agents_rate(field),
        "dense on 32², 1 thread": rate_of(from_counts(field, folder, 1000), field.sum(), threads=1),
    }
    print_ratios(race(contenders, rounds), [("dense on 32², 1 thread", "Mesa")], "agent-ticks")


def laplacian(_baseline: ModuleType, _folder: Path, rounds: int) -> None:
    from benchmarks import pde_peer

    plain, compiled = (pde_peer.cycles(compiled_loop=flag) for flag in (False, True))
    contenders = {
        "py-pde": lambda: pde_peer.cells_rate(plain),
        "py-pde, loop compiled too": lambda: pde_peer.cells_rate(compiled),
        "figure 4 on laplacian": rate_of(labyrinth(), 128**2),
    }
    *peers, ours = contenders
    print_ratios(race(contenders, rounds), [(ours, peer) for peer in peers], "cell-ticks")


def few(_baseline: ModuleType, _folder: Path, rounds: int) -> None:
    contenders = {f"10,000 agents on {n}²": rate_of(sparse(n, 5000), 10_000) for n in (256, 2048)}
    small, large = contenders
    print_ratios(race(contenders, rounds), [(small, large)], "agent-ticks")


RACES = {one.__name__: one for one in (dense, threads, variants, counts, mesa, laplacian, few)}
# Threads that meet in every tick feel the host's load most, so these need more rounds.
_ROUNDS, _MORE_ROUNDS = 5, {"threads": 41, "laplacian": 41}


def _baseline(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location("baseline", path) if path.is_file() else None
    if spec is None or spec.loader is None:
        return numpy_peer
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=RACES, default=list(RACES))
    parser.add_argument("--rounds", type=int)
    parser.add_argument(
        "--baseline", type=Path, default=_REFERENCE, help="a module like numpy_peer"
    )
    arguments = parser.parse_args()
    baseline = _baseline(arguments.baseline)
    print(f"NumPy baseline: {Path(baseline.__file__).name}. Medians, and the range of ratios.")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.only:
            RACES[name](baseline, Path(folder), arguments.rounds or _MORE_ROUNDS.get(name, _ROUNDS))


if __name__ == "__main__":
    main()
