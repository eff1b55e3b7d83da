"""Proofs and counts: exact cover search, and the census of all plans."""
