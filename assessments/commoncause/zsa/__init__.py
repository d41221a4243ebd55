"""Zonal safety analysis."""
