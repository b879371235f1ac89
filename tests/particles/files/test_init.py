import subprocess
import sys

import pytest

import particles


@pytest.mark.slow
def test_importing_and_reading_a_small_grid_are_cheap(tmp_path):
    (tmp_path / "g.csv").write_bytes(b"0,2.5\r\n3,4e2\r\n")
    # A bare parent package, so that only these modules' own imports are seen.
    code = (
        "import sys, types; parent = sys.modules['particles'] = types.ModuleType('particles');"
        f"parent.__path__ = {particles.__path__!r};"
        "import particles.files.grids, particles.files.edges;"
        f"import pathlib; path = pathlib.Path({str(tmp_path / 'g.csv')!r});"
        "assert particles.files.grids.read_grid(path).tolist() == [[0, 2.5], [3, 400]];"
        "heavy = {'pandas', 'pyarrow', 'PIL', 'tifffile', 'imagecodecs', 'chardet'};"
        "print(sorted(heavy & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
