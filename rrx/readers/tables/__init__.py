"""Parses a table of edges or vertices: its text, its columns and its labels."""
