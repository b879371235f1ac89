"""Runs as users meet them: the verbs, the result, and its folder."""

from particles.kernels.responses.custom import ResponseFunction
from particles.runs.tables import transitions_table
from particles.runs.versions import provenance
from particles.runs.watched import WatchedSimulation

__all__ = ["ResponseFunction", "WatchedSimulation", "provenance", "transitions_table"]
