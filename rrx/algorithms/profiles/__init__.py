"""The questions in which the first departure matters: the fastest path, and all best journeys.

Each is a question of earliest arrival for every first departure, which any algorithm can answer.
For `auto`, one pass over the walks bounds them all, and only the departures whose best walk is no
path are asked about.
"""
