"""The table of tools, and the form and the result that serve them all."""
