"""The REST API of reviews and releases."""
