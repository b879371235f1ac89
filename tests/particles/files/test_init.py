import subprocess
import sys

import pytest

import particles


@pytest.mark.slow
def test_importing_is_cheap():
    # A bare parent package, so that only these modules' own imports are seen.
    code = (
        "import sys, types; parent = sys.modules['particles'] = types.ModuleType('particles');"
        f"parent.__path__ = {particles.__path__!r};"
        "import particles.files.grids, particles.files.edges;"
        "heavy = {'pandas', 'pyarrow', 'PIL', 'tifffile', 'imagecodecs', 'chardet'};"
        "print(sorted(heavy & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
