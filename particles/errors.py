"""The errors a user can mend, as opposed to bugs."""


class InputError(ValueError):
    """A file, key or value that cannot be used. The message names the cause and the mend."""


class SimulationError(RuntimeError):
    """A run that began and could not go on. The message names the tick and the cause."""
