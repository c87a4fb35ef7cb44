"""What the map shows, worked out in small steps. It writes nothing to the journal."""
