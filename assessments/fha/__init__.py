"""Functional hazard assessment."""
