"""Published values, claims, and the tables and figures made from stored results."""
