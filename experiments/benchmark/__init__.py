"""How fast rrx is, measured side by side in one run."""
