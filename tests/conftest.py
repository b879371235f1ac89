import gc
import signal

import matplotlib
from hypothesis import HealthCheck, settings

matplotlib.use("Agg")
gc.set_threshold(50_000)  # As the command does: compiling makes many objects that stay.
# A shell starts background jobs with Ctrl-C ignored, and the tests of Ctrl-C need it heard.
signal.signal(signal.SIGINT, signal.default_int_handler)
# The same examples on every machine. No deadline, since a first call compiles.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
