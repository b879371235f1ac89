"""Processes, here or on a cluster, that call functions. They know nothing of scenarios."""
