"""Move statistics, fits, comparisons and figures, for simulated runs and for real tracks."""

import lazy_loader

# The names are listed in __init__.pyi and load on first use, so a fit never waits for Matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
