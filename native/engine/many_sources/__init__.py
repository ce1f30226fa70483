"""Kernels that take many sources at once."""
