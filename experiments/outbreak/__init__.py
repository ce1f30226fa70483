"""Experiments of our own on contact data. They judge no claim of a paper."""
