"""Least-squares adjustment of networks. Here lengths are floats in metres, and angles in radians.

A reader makes a `model.Network`, `solver.solve` adjusts it, and `snooping.examine` adds the search
for blunders. docs/adjust.md gives the method.
"""
