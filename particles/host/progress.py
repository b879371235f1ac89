"""A progress bar, in a notebook or on a terminal's standard error, and nowhere else."""

import collections
import html
import sys
import time
from collections.abc import Iterable

_SECONDS_BETWEEN_REDRAWS = 0.25
_TEXT_WIDTH = 30


def follow(work: Iterable[int], label: str, total: int, *, visibly: bool) -> None:
    """Drive `work` to its end. It yields, as it goes, how much of `total` is done."""
    if visibly and _is_notebook():
        _follow_in_notebook(work, label, total)
    elif visibly and sys.stderr is not None and sys.stderr.isatty():
        _follow_on_terminal(work, label, total)
    else:
        collections.deque(work, maxlen=0)


def _is_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _follow_on_terminal(work: Iterable[int], label: str, total: int) -> None:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task(label, total=total)
        for done in work:
            progress.update(task, completed=done)


def _follow_in_notebook(work: Iterable[int], label: str, total: int) -> None:
    """One output, redrawn in place. Rich's bar would need ipywidgets."""
    display = sys.modules["IPython.display"].display
    output = display(_bar(label, 0, total), raw=True, display_id=True)
    done, drawn_at = 0, time.monotonic()
    try:
        for done in work:
            if time.monotonic() - drawn_at > _SECONDS_BETWEEN_REDRAWS:
                output.update(_bar(label, done, total), raw=True)
                drawn_at = time.monotonic()
    finally:
        output.update(_bar(label, done, total), raw=True)


def _bar(label: str, done: int, total: int) -> dict[str, str]:
    share = done / total if total else 1.0
    count, filled = f"{share:.0%} {done:,}/{total:,}", "━" * round(_TEXT_WIDTH * share)
    return {
        "text/html": f'{html.escape(label)} <progress value="{share:.3f}"></progress> {count}',
        "text/plain": f"{label} {filled:<{_TEXT_WIDTH}} {count}",
    }
