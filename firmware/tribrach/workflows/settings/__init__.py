"""The job's settings, and finding those of the serial line."""
