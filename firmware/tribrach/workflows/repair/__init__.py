"""What is known of a setup, and putting the crew's mistakes right."""
