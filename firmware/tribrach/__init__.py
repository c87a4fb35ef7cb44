"""Tribrach's firmware. `core` is public and the rest internal: see docs/architecture.md."""

VERSION = "0.2.0"
BUILD = "source"  # the build puts its hash here
