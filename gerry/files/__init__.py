"""Grids, plans, runs and share links, in and out."""
