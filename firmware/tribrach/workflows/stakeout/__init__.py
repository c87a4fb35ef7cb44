"""Staking out points, lines, arcs and alignments, by total station or receiver."""
