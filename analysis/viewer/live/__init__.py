"""A run that is played and steered by hand. Nothing here knows of a browser."""
