"""The GNSS menu, logging, and what all screens that follow a receiver share."""
