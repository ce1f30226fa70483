"""Cython and OpenMP kernels on flat arrays."""
