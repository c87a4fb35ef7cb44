"""The job journal and the point index."""
