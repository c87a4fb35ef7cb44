"""The main loop, and what it needs: start-up, the serial line, chores and the workflows' table."""
