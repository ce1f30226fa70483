"""The deterministic algorithms side by side, and walks against paths."""
