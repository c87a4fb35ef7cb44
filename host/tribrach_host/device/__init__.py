"""The link to a controller: finding its port, installing, syncing and watching."""
