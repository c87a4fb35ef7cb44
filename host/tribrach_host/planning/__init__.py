"""Whether a survey will meet its tolerance, worked out before it is measured."""
