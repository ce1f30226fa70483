"""Kernels that count and list paths by their routes, which are their sequences of vertices."""
