"""The figures that need no code: those of an experiment's `plots`, with their tables."""
