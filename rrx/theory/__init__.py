"""What the deterministic algorithms share: their input, their parameters and their limits."""
