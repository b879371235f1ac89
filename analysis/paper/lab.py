"""Runs of the shipped scenarios, side by side where there are threads to spare."""

import threading
from collections.abc import Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self

from particles import Run, Scenario, Simulation, load_scenario
from particles.scenario import shipped_scenarios

# For runs whose moves no claim looks at. Counting them changes no draw.
NO_TALLY = {"record.transitions": False}
# A run on a spare thread looks up this often, to see whether it is still wanted.
_TICKS_AT_A_TIME = 100


class Lab:
    """Long runs are started ahead, one to a spare thread, and go on while figures are drawn."""

    def __init__(self, seed: int | None, threads: int) -> None:
        self._seed, self._threads = seed, threads
        self._spare = ThreadPoolExecutor(max(1, threads - 1))
        self._ahead: list[tuple[Scenario, Future[Run]]] = []
        self._is_closed = threading.Event()
        self.used: dict[str, None] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._is_closed.set()
        self._spare.shutdown(cancel_futures=True)

    def scenario(
        self, name: str, overrides: Mapping[str, Any] | None = None, *, replicate: int = 0
    ) -> Scenario:
        self.used[name] = None
        scenario = load_scenario(shipped_scenarios()[name], overrides)
        seed = (scenario.seed or 0) if self._seed is None else self._seed
        return scenario.model_copy(update={"seed": seed + replicate})

    @property
    def free_threads(self) -> int:
        return max(1, self._threads - sum(not future.done() for _, future in self._ahead))

    def run(
        self, name: str, overrides: Mapping[str, Any] | None = None, *, replicate: int = 0
    ) -> Run:
        return self.run_all([self.scenario(name, overrides, replicate=replicate)])[0]

    def start_ahead(self, scenarios: Iterable[Scenario]) -> None:
        if self._threads > 1:
            self._ahead += [(one, self._spare.submit(self._run_aside, one)) for one in scenarios]

    def run_all(self, scenarios: list[Scenario]) -> list[Run]:
        """Spare threads take runs from the front, and this one whatever is left, from the back."""
        runs: list[Run | Future[Run]] = []
        for scenario in reversed(scenarios):
            future = next((future for one, future in self._ahead if one == scenario), None)
            if future is None or future.cancel():
                simulation = Simulation(scenario, threads=self.free_threads)
                simulation.advance()
                runs.append(simulation.to_run())
            else:
                runs.append(future)
        return [one.result() if isinstance(one, Future) else one for one in reversed(runs)]

    def _run_aside(self, scenario: Scenario) -> Run:
        simulation = Simulation(scenario, threads=1)
        while simulation.tick < scenario.ticks and not self._is_closed.is_set():
            simulation.advance(min(_TICKS_AT_A_TIME, scenario.ticks - simulation.tick))
        return simulation.to_run()
