"""Browsing, entering and correcting points."""
