"""The Settings menus, the line monitor, and finding the instrument."""
