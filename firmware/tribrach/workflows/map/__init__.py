"""A plan of the job on the display."""
