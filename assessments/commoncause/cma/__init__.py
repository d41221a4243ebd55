"""Common mode analysis."""
