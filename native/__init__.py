"""Cython and OpenMP kernels on flat arrays."""

from rrx.native import openmp

openmp.load()
