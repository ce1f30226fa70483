"""Decides the candidates that the quick search leaves open, for paths of at most k vertices.

The walks become a *network*, and each open vertex a *goal* in it. A `scheduler` shares the time
among the goals and among their `methods`, of which the strongest splits a goal into `cases`.
"""
