"""A progress bar, on standard error and only on a terminal or in a notebook."""

import collections
import sys
from collections.abc import Iterable


def follow(work: Iterable[int], label: str, total: int, *, visibly: bool) -> None:
    """Drive `work` to its end. It yields, as it goes, how much of `total` is done."""
    if not (visibly and (sys.stderr.isatty() or "ipykernel" in sys.modules)):
        collections.deque(work, maxlen=0)
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task(label, total=total)
        for done in work:
            progress.update(task, completed=done)
