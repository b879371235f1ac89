"""The machine that a run is on: its cores, memory, terminal, signals and installed extras."""

from particles.host.cores import available_cores, thread_count
from particles.host.extras import import_extra
from particles.host.interrupts import interrupts_held
from particles.host.memory import free_disk, free_memory, in_units
from particles.host.progress import follow

__all__ = [
    "available_cores",
    "follow",
    "free_disk",
    "free_memory",
    "import_extra",
    "in_units",
    "interrupts_held",
    "thread_count",
]
