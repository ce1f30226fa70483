"""Runs cells, on this machine or on Slurm."""
