"""Cones, and their evaluation in the exterior algebra."""
