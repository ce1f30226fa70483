"""From a command line to stored rows.

A `command` has `configs` make its cells, and `execution` runs them into the `store`.
"""
