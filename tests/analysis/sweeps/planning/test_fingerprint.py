import subprocess
import sys
from types import ModuleType

import pytest

from analysis.sweeps.planning.fingerprint import Fingerprint
from tests.support.sweeps import environment

# Each reads K in a way of its own.
SCRIPTS = {
    "constant": "f = lambda run: K",
    "global": "k = K\nf = lambda run: [k for _ in run]",
    "closure": "f = (lambda k: lambda run: k)(K)",
    "default": "def f(run, k=K): return k",
    "keyword": "def f(run, *, k=K): return k",
    "helper": "def g(n): return g(n - 1) if n else K\nf = lambda run: g(3)",
    "array": "import numpy as np\na = np.zeros(5000); a[2500] = K\nf = lambda run: a",
    "table": "import pandas as pd\nt = pd.DataFrame({'a': ['x'], 'b': [K]})\nf = lambda run: t",
    "set": "s = {'ants', 'bees', 'wasps', 'K'}\nf = lambda run: run in s or run in {'a', 'b'}",
    "library": "import math\ng = [0, math.sin, math.cos][K]\nf = lambda run: g(1)",
    "ufunc": "import numpy as np\ng = [0, np.sin, np.cos][K]\nf = lambda run: g(1)",
    "partial": "import functools\nf = functools.partial(lambda run, k: k, k=K)",
    "cached": "import functools\n@functools.cache\ndef g(): return K\nf = lambda run: g()",
    "numba": "import numba\n@numba.njit\ndef g(): return K\nf = lambda run: g()",
    "vectorized": "import numpy as np\ng = np.vectorize(lambda x: K)\nf = lambda run: g(1)",
    "object": "import dataclasses\n@dataclasses.dataclass\nclass F:\n k: int\n"
    " def __call__(self, run): return self.k\nf = F(K)",
    "method": "class F:\n @property\n def k(self): return K\n"
    " def of(self, run): return self.k\nf = F().of",
    "module": "lab.k = K\ndef g(module): return module.k\nf = lambda run: g(lab)",
}


def fingerprint(script, k):
    lab = ModuleType("lab")
    lab.__file__, names = "lab.py", {"__name__": "__main__", "lab": lab}
    exec(script.replace("K", str(k)), names)
    return Fingerprint(names["f"]).text


@pytest.mark.parametrize("name", SCRIPTS)
def test_whatever_a_function_reads_counts_and_its_place_does_not(name):
    script = SCRIPTS[name]
    moved = f"other = lab.other = 5\n# A comment\n\n{script}"
    assert fingerprint(script, 1) == fingerprint(moved, 1) != fingerprint(script, 2)


def test_what_cannot_be_looked_into_is_never_the_same():
    script = "numbers = (n for n in [K])\nf = lambda run: numbers"
    assert fingerprint(script, 1) != fingerprint(script, 1)


@pytest.mark.slow
def test_another_process_finds_the_same():
    program = f"from {__name__} import *; print(*(fingerprint(s, 1) for s in SCRIPTS.values()))"
    settings = environment(PYTHONHASHSEED="random")
    theirs = subprocess.check_output([sys.executable, "-c", program], env=settings, text=True)
    assert dict(zip(SCRIPTS, theirs.split(), strict=True)) == {
        name: fingerprint(script, 1) for name, script in SCRIPTS.items()
    }
