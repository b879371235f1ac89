"""Run a scenario again and again, dying without warning at its first write, its second, and so on.

Every file of a run folder is put in place by a rename, so these are all the states it can be in.
Each death is in a forked copy of this process, which saves importing and loading kernels anew.
"""

import itertools
import os
import signal
import sys
from pathlib import Path

import particles
from tests.support.damage import checkpoint_at_every_tick


def die_at(number):
    renames, rename = itertools.count(), os.replace

    def fatal_rename(source, target):
        if next(renames) == number:
            os.truncate(source, os.path.getsize(source) // 2)  # noqa: PTH202
            os.kill(os.getpid(), signal.SIGKILL)
        rename(source, target)

    os.replace = fatal_rename


if __name__ == "__main__":
    scenario, root = particles.load_scenario(sys.argv[1]), Path(sys.argv[2])
    particles.simulate(scenario, root.with_name("warm"))
    for number in itertools.count():
        if not (child := os.fork()):
            die_at(number)
            with checkpoint_at_every_tick():
                particles.simulate(scenario, root / str(number))
            os._exit(0)
        if not os.WIFSIGNALED(os.waitpid(child, 0)[1]):
            break
