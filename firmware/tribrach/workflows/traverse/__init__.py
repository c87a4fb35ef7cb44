"""Traverses: measuring from station to station, the closure, and the adjustment."""
