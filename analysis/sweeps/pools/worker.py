"""A process of the local pool: tasks come in on standard input, and their values go out."""

import gc
import os
import pickle
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import BinaryIO, NoReturn


def serve() -> NoReturn:
    """Keep listening while a task runs, since the end of the input means the parent is gone."""
    tasks, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A user's measure that prints, or asks for input, must not touch those two.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    gc.set_threshold(50_000)  # Most objects are the modules that the first task imports.
    runner = ThreadPoolExecutor(1)
    while True:
        try:
            runner.submit(_answer, pickle.load(tasks), answers)
        except (EOFError, pickle.UnpicklingError):
            os._exit(0)


def _answer(task: Callable[[], object], answers: BinaryIO) -> None:
    try:
        pickle.dump(task(), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
    except BaseException:  # The parent would wait for ever for half an answer.
        os._exit(1)
