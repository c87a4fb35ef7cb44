"""The running line, and its questions."""
