"""Coordinate geometry: a form for each tool, and its result."""
