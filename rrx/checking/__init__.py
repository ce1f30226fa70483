"""This package compares an algorithm with brute force, for `rrx check` and rrx's own tests."""
