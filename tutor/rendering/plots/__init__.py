"""Figures. `plans` decides at once what there is to draw; `draw` does it later, with matplotlib."""
