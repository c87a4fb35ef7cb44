"""What is on the pole: the target, and its height."""
