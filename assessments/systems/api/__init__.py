"""The verdicts in the REST API."""
