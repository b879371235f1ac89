"""The scenarios that a viewer can open: the one that it was given, and the shipped ones."""

import functools
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from particles import InputError, Scenario, load_scenario
from particles.host import thread_count
from particles.runs import ResponseFunction
from particles.scenario import shipped_scenarios


@dataclass(frozen=True, eq=False)
class Source:
    name: str  # Saved runs are named after it.
    read: Callable[[], Scenario]
    threads: int = 1
    response: ResponseFunction | None = None


def source_of(
    scenario: Scenario | str | os.PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    threads: int | None = 1,
    response: ResponseFunction | None = None,
) -> Source:
    """It is read now, so that a mistake is told to whoever made it, and not on a page."""
    if isinstance(scenario, Scenario):
        if overrides:
            raise InputError("overrides go with a file or a name: give them to load_scenario")
        name, loaded = "scenario", scenario
    else:
        name, loaded = Path(scenario).resolve().stem, load_scenario(scenario, overrides)
    return Source(name, lambda: loaded, thread_count(threads), response)


def choices_with(first: Source) -> dict[str, Source]:
    """By what the picker calls them. If `first` has a shipped one's name, both are on offer."""
    shipped = {
        name: Source(name, functools.partial(load_scenario, path), first.threads)
        for name, path in shipped_scenarios().items()
    }
    return {f"{first.name} (as opened)": first} | shipped
