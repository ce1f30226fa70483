"""The kernels of the deterministic algorithms."""
