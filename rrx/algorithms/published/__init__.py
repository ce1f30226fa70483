"""The published algorithms and variants that the experiments compare with."""
