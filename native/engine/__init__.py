"""The kernels of `auto` and `sieve`."""
