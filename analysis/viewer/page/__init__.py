"""The page, made of Bokeh's widgets and figures. It needs the `view` extra."""
