"""The kernels of the papers' own algorithms."""
