"""Tribrach's host tool. The command line is its interface; every module here is internal."""
