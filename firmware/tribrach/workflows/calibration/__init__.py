"""Tying a site grid to the national grid."""
