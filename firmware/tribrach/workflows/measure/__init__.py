"""Measuring points."""
