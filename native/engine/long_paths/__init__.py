"""The kernels that decide long paths; each works on a `Network`."""
