"""Counts and lists paths and cycles, and finds betweenness, by a search over routes.

A *route* is a path's sequence of vertices. `planning` prepares the search for the kernels in
`native/routes`, and each other module drives it for one purpose.
"""
