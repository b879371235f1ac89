"""A process of the local pool: tasks come in on standard input, and their values go out."""

import gc
import os
import pickle
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import BinaryIO, NoReturn


def serve() -> NoReturn:
    """Keep listening while a task runs, since the end of the input means the parent is gone."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not land among the answers.
    gc.set_threshold(50_000)  # Most objects are the modules that the first task imports.
    runner = ThreadPoolExecutor(1)
    while True:
        try:
            runner.submit(_answer, pickle.load(sys.stdin.buffer), answers)
        except (EOFError, pickle.UnpicklingError):
            os._exit(0)


def _answer(task: Callable[[], object], answers: BinaryIO) -> None:
    try:
        pickle.dump(task(), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
    except BaseException:  # The parent would wait for ever for half an answer.
        os._exit(1)
