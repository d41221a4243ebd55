"""Worksheets in and out of every grid, and the page that imports any file."""
