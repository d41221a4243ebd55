"""Failure modes and effects analysis."""
