"""Okamoto's method: the Hamiltonian, its samplers, and Bayesian tuning of its weights."""
