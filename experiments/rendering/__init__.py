"""Turns stored runs into tables, figures and the report."""
