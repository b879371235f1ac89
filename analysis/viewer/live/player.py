"""Play an experiment in the background. Orders return at once; only the latest frame is kept."""

import logging
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path

from analysis.viewer.live.experiment import Experiment
from analysis.viewer.live.fitter import Fitter
from analysis.viewer.live.layouts import layout_of
from analysis.viewer.live.pace import Pace, default_speed
from analysis.viewer.live.pictures import Layer, Painter, Picture, layers_of
from analysis.viewer.live.saving import save_anew, write_report_apart
from analysis.viewer.live.sliders import Key, Slider
from analysis.viewer.live.slope import Reading
from analysis.viewer.live.sources import Source
from analysis.viewer.live.worker import Worker
from particles import InputError, SimulationError
from particles.scenario import Setup

# Play waits once nobody has looked for this many turns, as when a tab is hidden or closed.
TURNS_UNWATCHED = 60


@dataclass(frozen=True)
class Notice:
    text: str = ""
    is_problem: bool = False


_STARTING = Notice("Starting. The first time, the loops are compiled for this machine.")


@dataclass(frozen=True, eq=False)
class Frame:
    source: Source
    setup: Setup
    tick: int
    phase: int
    picture: Picture
    layers: list[Layer]
    sliders: list[Slider]
    # It rises when sliders have other values than the user gave them, as after a refusal.
    corrections: int
    # The run and the species, and with them the law, that a fit must be about to be shown.
    series: Hashable
    subject: Hashable


class Player:
    """Public methods are for the page's thread. All others run on the worker's."""

    _experiment: Experiment
    _painter: Painter

    def __init__(self, runs: Path) -> None:
        self.is_playing, self.notice, self.pace = True, Notice(), Pace()
        self._runs = runs
        self.frame: Frame | None = None
        self._worker, self._reporter = Worker(self._complain), Worker(self._complain)
        self._fitter = Fitter(self._complain)
        self._unwatched = self._corrections = self._starts = self._changes = 0

    @property
    def is_busy(self) -> bool:
        """Whether there is more to come. The worker is asked first, as it feeds the others."""
        return self._worker.is_busy or self._fitter.worker.is_busy or self._reporter.is_busy

    def look(self) -> Frame | None:
        """The latest frame. Looking keeps play going."""
        self._unwatched = 0
        if self.is_playing and not self._worker.is_busy and self.frame:
            self.play()
        return self.frame

    def readings(self, frame: Frame) -> tuple[tuple[Reading, ...], Reading | None]:
        """The fits so far, and the last of them if it is about the law in this frame."""
        readings = self._fitter.readings
        past = readings.past if readings.series == frame.series else ()
        return past, past[-1] if readings.subject == frame.subject else None

    def load(self, source: Source) -> None:
        def job() -> None:
            self.notice = _STARTING
            self._experiment = Experiment(source)
            setup = self._experiment.setup
            self._painter = Painter(layout_of(setup.lattice), layers_of(setup)[0])
            self.pace.speed = default_speed(setup.scenario.ticks)
            self._begin_again()
            self._publish()

        self._worker.submit(job, "load")

    def play(self) -> None:
        self.is_playing = True
        self._worker.submit(self.pace.start, "start")
        self._worker.submit(self._turn, "turn")

    def pause(self) -> None:
        self.is_playing = False
        self._order(lambda: None)

    def step(self) -> None:
        self.is_playing = False
        self._order(lambda: self._advance(self._experiment.stride))

    def reset(self) -> None:
        def job() -> None:
            self._experiment.reset()
            self._begin_again()

        self._order(job, "reset")

    def set(self, key: Key, value: float) -> None:
        def job() -> None:
            before = self._experiment.simulation
            try:
                self._experiment.set(key, value)
            except InputError:
                self._corrections += 1
                raise
            self._changes += 1
            if self._experiment.simulation is not before:
                self._begin_again(corrects=False)
            if self.notice.is_problem:
                self.notice = Notice()

        self._order(job, key)

    def show(self, layer: int, level: int | None = None) -> None:
        """Choose among the frame's layers, and in a cube the slice."""

        def job() -> None:
            setup, layout = self._experiment.setup, self._painter.layout
            layout = layout if level is None else layout_of(setup.lattice, level)
            self._painter = Painter(layout, layers_of(setup)[layer])

        self._order(job, "show")

    def drop(self, x: float, y: float) -> None:
        def job() -> None:
            number = self._experiment.drop(self._painter.layout.around(x, y), self._species)
            self.notice = Notice(f"Added {number:,} at tick {self._experiment.tick:,}.")

        self._order(job)

    def save(self) -> None:
        def report(folder: Path) -> None:
            write_report_apart(folder)
            self.notice = Notice(f"Saved, with its report, in {folder}")

        def job() -> None:
            folder = save_anew(
                self._experiment.simulation, self._runs, self._experiment.source.name
            )
            self.notice = Notice(f"Writing the report in {folder}")
            self._reporter.submit(lambda: report(folder))

        self._order(job, "save")

    def close(self) -> None:
        """Reports that were asked for are still written."""
        self.is_playing = False
        self._worker.close()
        self._fitter.worker.close()

    @property
    def _species(self) -> int:
        return self._painter.layer.species or 0

    def _order(self, job: Callable[[], object], key: Hashable = None) -> None:
        def and_publish() -> None:
            if self.frame is None:  # No scenario could be started, and the notice says why.
                return
            try:
                job()
            except (InputError, SimulationError, OSError) as error:
                self._complain(error)
            self._publish()

        self._worker.submit(and_publish, key)

    def _turn(self) -> None:
        if not self.is_playing or self.frame is None or self._unwatched >= TURNS_UNWATCHED:
            return
        self._unwatched += 1
        experiment, began = self._experiment, time.monotonic()
        if ticks := self.pace.ticks_due(experiment.stride):
            self._advance(ticks)
            self.pace.note(ticks, time.monotonic() - began)
            self._publish()
        self._worker.rest(self.pace.seconds_left())
        self._worker.submit(self._turn, "turn")

    def _advance(self, ticks: int) -> None:
        experiment, phase, end = self._experiment, self._experiment.phase, self._experiment.end
        is_ending = end is not None and experiment.tick < end <= experiment.tick + ticks
        try:
            experiment.simulation.advance((end or 0) - experiment.tick if is_ending else ticks)
        except BaseException:
            self.is_playing = False
            raise
        self._corrections += experiment.phase != phase
        if is_ending:
            self.is_playing = False
            self.notice = Notice("The scenario ends here. Play goes on with its last phase.")
        elif self.notice is _STARTING:
            self.notice = Notice()

    def _begin_again(self, *, corrects: bool = True) -> None:
        self._starts += 1
        self.notice = self.notice if self.notice is _STARTING else Notice()
        self._corrections += corrects
        self._painter = Painter(self._painter.layout, self._painter.layer)
        self.pace.start()

    def _publish(self) -> None:
        experiment, species = self._experiment, self._species
        setup, tick, phase = experiment.setup, experiment.tick, experiment.phase
        series = self._starts, species
        subject = series, phase, self._changes
        self.frame = Frame(
            source=experiment.source,
            setup=setup,
            tick=tick,
            phase=phase,
            picture=self._painter.paint(experiment.simulation.snapshots()),
            layers=layers_of(setup),
            sliders=experiment.sliders(),
            corrections=self._corrections,
            series=series,
            subject=subject,
        )
        if self._fitter.is_due or not self.is_playing:
            law = setup.populations[species].under(setup.scenario.phase[phase])
            moves = experiment.simulation.transitions_in(phase, species)
            self._fitter.fit(moves, law, tick, subject, series)

    def _complain(self, error: Exception) -> None:
        is_foreseen = isinstance(error, InputError | SimulationError | OSError)
        if not is_foreseen:
            logging.getLogger(__name__).error("The live run failed", exc_info=error)
        self.is_playing &= is_foreseen and self.frame is not None
        self.notice = Notice(str(error) if is_foreseen else repr(error), is_problem=True)
