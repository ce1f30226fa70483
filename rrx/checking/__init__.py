"""Holds an algorithm against brute force, for `rrx check` and for rrx's own tests alike."""
