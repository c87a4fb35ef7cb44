"""What the host has worked out for a job, which the controller follows. It has no screen."""
