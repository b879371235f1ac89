"""A sweep in words and figures."""
