"""`weber view`: a running simulation (`live/`), its `page/`, and the two places that show it."""
