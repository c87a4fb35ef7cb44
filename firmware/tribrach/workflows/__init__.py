"""A package for each workflow: `rules` that know no screen, and `screens` that compute nothing."""
