"""The `counts` engine: one exact multinomial draw for each cell, however many agents it holds."""

from particles.simulation.engines.flows import FlowEngine


class Counts(FlowEngine):
    is_stochastic = True
    nanoseconds_per_edge = 20
