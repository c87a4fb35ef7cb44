"""Road alignments. They come from the host, and are staked in `stakeout`."""
