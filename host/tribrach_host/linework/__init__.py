"""From coded points to lines. The rule that joins them is the controller's own."""
