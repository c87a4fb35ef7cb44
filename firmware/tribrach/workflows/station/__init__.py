"""Setting up: on a known point, or as a free station."""
