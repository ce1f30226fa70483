"""Statistics of a temporal graph and of its underlying graph."""
