"""The benchmark: `make bench`. docs/performance.md defines its figures."""
