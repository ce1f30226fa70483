"""Decides the candidates that the quick searches leave open, for paths of at most k vertices.

The walks become a plain graph, the *network*, and each open vertex a *goal* in it. The `scheduler`
shares the time among the goals and among their methods, of which the strongest is branch and price
(`branches`). docs/long-paths.md explains them.
"""
