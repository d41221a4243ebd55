"""Particular risk analysis."""
