"""Points from an RTK receiver, and from a rangefinder beside it."""
