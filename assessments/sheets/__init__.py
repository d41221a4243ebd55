"""Columns, and the reading and writing of worksheets. Plain Python."""
