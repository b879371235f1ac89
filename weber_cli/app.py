"""The list of commands, and what becomes of their errors."""

import atexit
import gc
import signal
import sys
from typing import NoReturn

import typer

from weber_cli import infer, reproduce, runs, scenarios, sweep, view
from weber_cli.printing import spell_out_missing_symbols

app = typer.Typer(
    help="Lattice agents that climb density gradients by Weber's law.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(runs.run)
app.command()(view.view)
app.command()(scenarios.scenarios)
app.command()(scenarios.check)
app.command()(runs.report)
app.command()(reproduce.reproduce)
app.command()(runs.resume)
app.command()(sweep.sweep)
app.command()(infer.infer)

_FAILED, _BAD_INPUT, _SIGNALLED = 1, 2, 128


def main() -> None:
    spell_out_missing_symbols()
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(_SIGNALLED + number))
    # Most objects here are modules, which live to the end. Sweeping them again and again while
    # importing, and once more at exit, would be a fifth of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        app(prog_name="weber")
    except Exception as error:
        from particles import InputError, SimulationError

        if isinstance(error, InputError):
            _fail(str(error), _BAD_INPUT)
        if isinstance(error, SimulationError | OSError | MemoryError):
            _fail(str(error) or "out of memory", _FAILED)
        raise


def _fail(message: str, status: int) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(status)
