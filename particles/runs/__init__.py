"""Runs as users meet them: the verbs, the result, and its folder."""

from particles.runs.tables import transitions_table
from particles.runs.versions import provenance

__all__ = ["provenance", "transitions_table"]
