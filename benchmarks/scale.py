"""`make bench-scale`: memory and time at the largest sizes. Linux only."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import particles
from benchmarks.timing import print_ratios, race, rate_of
from benchmarks.workloads import hills


def peak_bytes() -> int:
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _measure(engine: str, agents: int, ticks: int) -> str:
    particles.simulate(hills([256, 256], 100_000, 1, engine=engine))
    before = peak_bytes()
    began = time.perf_counter()
    run = particles.simulate(hills([256, 256], agents, ticks, engine=engine))
    seconds = time.perf_counter() - began
    peak = peak_bytes()
    assert run.density[-1].sum() == agents
    each = (peak - before) / agents
    return (
        f"{agents:.0e} on {engine}, {ticks} ticks: {seconds:.1f} s, peak {peak / 2**30:.2f} GiB, "
        f"{each:.2f} bytes an agent above a small run"
    )


def largest() -> None:
    for case in (("agents", 10**9, 10), ("counts", 10**12, 100)):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh_process:
            print(fresh_process.submit(_measure, *case).result(), flush=True)


def tenfold() -> None:
    """Ten times the work in eleven times the time would be a ratio of 0.91."""
    sizes = {
        "10⁷ agents, 30 ticks": (10**7, 30),
        "10× the agents": (10**8, 30),
        "10× the ticks": (10**7, 300),
    }
    contenders = {
        name: rate_of(hills([256, 256], n, ticks), n) for name, (n, ticks) in sizes.items()
    }
    base, *others = contenders
    print_ratios(race(contenders, 5), [(name, base) for name in others], "agent-ticks")


if __name__ == "__main__":
    tenfold()
    largest()
