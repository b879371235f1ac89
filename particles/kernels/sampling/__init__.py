"""Random numbers that depend on where they are used, never on the order they are drawn in."""
