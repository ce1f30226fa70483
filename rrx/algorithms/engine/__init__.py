"""The engine behind `auto` and `sieve`; docs/algorithms.md explains the method.

An *event* is one way to arrive at a vertex. One pass over walks finds the *candidates*, which are
the events at which a best path could end. The `driver` takes them best first, and has each decided
by a search (`auto` only) or by the sieve. Start reading at `solve`.
"""
