"""`weber infer` from a file to its report, in a fresh process. Needs Linux or macOS."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.analysis.inference import datasets, real_tracks

_HERE = Path(__file__).parents[1]


def _cost(checkout: Path, source: Path, folder: Path) -> tuple[float, float]:
    """CPU seconds, and the peak memory in GiB."""
    command = [
        sys.executable,
        "-m",
        "weber_cli",
        "infer",
        source,
        "--out",
        tempfile.mkdtemp(dir=folder),
    ]
    environment = os.environ | {"PYTHONPATH": str(checkout.absolute())}
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, env=environment, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"weber infer failed on {source}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2 ** (
        30 if sys.platform == "darwin" else 20
    )


def _write_gliders(path: Path, agents: int, frames: int) -> Path:
    """In a process of its own, since a child's peak memory starts from its parent's."""
    code = (
        f"from {datasets.__name__} import gliders; import sys, pyarrow.csv; "
        f"tracks = gliders(0, agents={agents}, frames={frames}).round(3); "
        "pyarrow.csv.write_csv(pyarrow.table(tracks), sys.argv[1])"
    )
    subprocess.run([sys.executable, "-c", code, path], cwd=_HERE, check=True)
    return path


def measure(release: str | None) -> None:
    checkouts = [_HERE, *([Path(release)] if release else [])]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small = _write_gliders(folder / "small.csv", 10, 400)
        for checkout in checkouts:  # Compiles the kernels.
            _cost(checkout, small, folder)
        sources = {
            "The locusts": real_tracks.FOLDER / "locusts-trex",
            "Ten million rows of CSV": _write_gliders(folder / "large.csv", 200, 50_000),
            "4,000 rows": small,
        }
        for title, source in sources.items():
            if not source.exists():
                print(f"{title}: skipped, as {source} is absent")
                continue
            (seconds, peak), *others = (_cost(checkout, source, folder) for checkout in checkouts)
            against = "".join(
                f"; the release {theirs:.1f} s and {memory:.2f} GiB: {theirs / seconds:.1f}×"
                for theirs, memory in others
            )
            print(f"{title}: {seconds:.1f} s of CPU and {peak:.2f} GiB{against}", flush=True)
