"""The Settings menus and the line monitor."""
