"""Two workers against one, through the whole of `weber sweep`, start-up included."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.workloads import hills
from particles.scenario.packing import to_toml


def seconds_for(scenario: Path, runs: int, workers: int) -> float:
    gammas = ",".join(f"{0.05 * (k + 1) / runs:.6g}" for k in range(runs))
    command = [sys.executable, "-m", "weber_cli", "sweep", str(scenario), "--no-report", "--force"]
    command += ["--vary", f"phase.0.gamma={gammas}", "--workers", str(workers)]
    began = time.perf_counter()
    subprocess.run(
        [*command, "--out", str(scenario.with_name("out"))], check=True, stdout=subprocess.DEVNULL
    )
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=24)
    parser.add_argument("--ticks", type=int, default=150, help="enough for a second a run")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if options.runs < 2:
        parser.error("two workers need at least two runs")
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder, "hills.toml")
        scenario.write_text(to_toml(hills([256, 256], 2_000_000, options.ticks)), "utf-8")
        seconds_for(scenario, 1, 1)  # Only compiles.
        single, ratios = seconds_for(scenario, 1, 1), []
        for _ in range(options.rounds):
            one, two = (seconds_for(scenario, options.runs, workers) for workers in (1, 2))
            each = (one - single) / (options.runs - 1)
            print(f"{options.runs} runs of {each:.2f} s: one worker {one:.1f} s, two {two:.1f} s")
            ratios.append(one / two)
    print(
        f"Two workers are {statistics.median(ratios):.2f}× one "
        f"({min(ratios):.2f} to {max(ratios):.2f}); the target is 1.6×, on runs of 1 s or more"
    )


if __name__ == "__main__":
    main()
