"""Kernels that read tables: they split text, number words and move rows."""
