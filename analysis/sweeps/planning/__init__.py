"""From a scenario and the values to vary, to every run of a sweep, each with its seed."""
