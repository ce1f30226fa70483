"""The engine behind `auto` and `sieve`; docs/algorithms.md explains the method.

Walks name the *candidates*: events at which a best path could end. The driver takes them best
first, and has each decided by a search (`auto` only) or by the sieve.
"""
