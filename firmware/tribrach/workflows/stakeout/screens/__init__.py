"""Choosing a target, the guidance to it, and the check of the backsight."""
