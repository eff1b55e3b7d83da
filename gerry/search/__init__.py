"""What every method shares: the run in progress, its result, and the base of the kernels."""
