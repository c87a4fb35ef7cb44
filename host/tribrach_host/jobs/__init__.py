"""Jobs on the host: a mirror of the controller's journal, and an outbox of entries not yet sent."""
