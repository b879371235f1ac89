"""Whole commands, in this checkout and in an earlier commit of it, each in a fresh process."""

import argparse
import io
import os
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_TINY = ["lattice.shape=[16,16]", "initial.agents=1000", "phase.0.ticks=10"]
_RUN = ["-m", "weber_cli", "run", "stable-landscape", "--force"]
_TINY_RUN = [*_RUN, "--no-report", *(word for key in _TINY for word in ("--set", key))]
_RUNS = str(Path(__file__).with_name("release_runs.py"))
# The arguments for Python, whether compiled code is kept, and the rounds.
COMMANDS = {
    "first": (_TINY_RUN, False, 3),
    "tiny": (_TINY_RUN, True, 5),
    "dense": ([_RUNS, "dense"], True, 31),
    "others": ([_RUNS, "others"], True, 3),
    "demo": (_RUN, True, 3),
    "reproduce": (["-m", "weber_cli", "reproduce", "--force"], True, 1),
}


def seconds_in(
    checkout: Path, scratch: Path, arguments: list[str], *, is_warm: bool
) -> dict[str, float]:
    """The times that the program prints, by name; or else the whole of its time."""
    scratch.mkdir(exist_ok=True)
    cache = scratch / "cache" if is_warm else tempfile.mkdtemp(dir=scratch)
    variables = os.environ | {"PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": str(cache)}
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], cwd=scratch, env=variables, capture_output=True, check=True
    )
    elapsed = time.perf_counter() - began
    printed = re.findall(r"^seconds (\S+) (.+)$", done.stdout.decode(), re.MULTILINE)
    return {name: float(seconds) for seconds, name in printed} or {"": elapsed}


def print_ratio(name: str, times: list[tuple[float, float]]) -> None:
    then, now = (statistics.median(column) for column in zip(*times, strict=True))
    ratios = [earlier / later for earlier, later in times]
    print(
        f"{name:<24}{now:>7.2f} s, against {then:>7.2f} s: "
        f"{statistics.median(ratios):.2f}× ({min(ratios):.2f} to {max(ratios):.2f})",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="6db37d2")
    parser.add_argument("--only", nargs="+", choices=COMMANDS, default=list(COMMANDS))
    chosen = parser.parse_args()
    archive = subprocess.check_output(["git", "archive", chosen.commit], cwd=_ROOT)
    with tempfile.TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        folder = Path(name)
        files.extractall(folder / "earlier", filter="data")
        sides = [(folder / "earlier", folder / "then"), (_ROOT, folder / "now")]
        for side in sides:  # Python's own bytecode, and the kernels for the warm runs.
            seconds_in(*side, _TINY_RUN, is_warm=True)
        for command in chosen.only:
            arguments, is_warm, rounds = COMMANDS[command]
            times = [
                [seconds_in(*side, arguments, is_warm=is_warm) for side in sides]
                for _ in range(rounds)
            ]
            for name in times[0][0]:
                print_ratio(name or command, [(then[name], now[name]) for then, now in times])


if __name__ == "__main__":
    main()
