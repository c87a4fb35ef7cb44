"""The simulator: one more board, and the instruments on its serial line."""
