"""The Setup menu, sighting, and the details of a solution."""
