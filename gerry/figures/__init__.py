"""Plotly figures, for the library and the pages alike. Their colours read on both the light and the dark theme."""
