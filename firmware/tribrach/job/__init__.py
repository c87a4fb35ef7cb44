"""What every workflow shares: points, setups, shots, checks, corrections and the replay."""
