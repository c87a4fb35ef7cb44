"""Choosing and starting jobs."""
