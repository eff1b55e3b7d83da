"""What every method shares: `solve`, the run in progress, its result, and the base of the kernels."""
