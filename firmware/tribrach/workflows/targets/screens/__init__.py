"""A screen for each, so that choosing a height loads little."""
