"""The `meanfield` engine: C_i p(i→j) flows along each edge, the expectation of one agent tick."""

from particles.simulation.engines.flows import FlowEngine


class MeanField(FlowEngine):
    is_stochastic = False
    most_agents = 1e300
    nanoseconds_per_edge = 3
