"""The engine's algebraic sieve: deciding, extracting a path, and splitting a query."""
