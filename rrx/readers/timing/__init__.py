"""Reads a table's times, and puts them on one clock."""
