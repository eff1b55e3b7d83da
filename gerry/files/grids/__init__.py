"""Grids of voters and their plans, read as people save them."""
