"""Tribrach's firmware. Every module here is internal: see docs/architecture.md."""

VERSION = "0.1.0"
