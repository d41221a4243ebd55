"""The REST API of projects, and what all parts of the API share."""
