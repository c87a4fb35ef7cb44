"""Bytes in, readings out: the instruments' wire formats."""
