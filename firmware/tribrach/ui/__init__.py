"""Screens and widgets. Computes nothing."""
