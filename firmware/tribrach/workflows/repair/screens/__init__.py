"""The question after power-on, a setup's standing, and the field book with its repairs."""
