"""Recombination: search and sampling for problems that are too big to solve exactly."""
