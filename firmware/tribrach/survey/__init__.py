"""The state and the workflows of a job. Knows no screen."""
