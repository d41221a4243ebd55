"""The pages that every document kind has."""
