"""Failure rates from a handbook: its tables, its models, and the reader of a bill of materials. Plain Python."""
