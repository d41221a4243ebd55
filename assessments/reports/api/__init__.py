"""The REST API of the look of reports."""
