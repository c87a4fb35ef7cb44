"""A recorded file, worked through the controller's own engine."""
