"""Hydra configs: what to run."""
