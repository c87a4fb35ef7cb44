"""What the board runs at power-on."""
