"""What the deterministic algorithms share: their input, their forests and their limits."""
