"""Reads and writes fault tree files. Plain Python."""
