"""The REST API of documents and their records."""
