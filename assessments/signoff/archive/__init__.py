"""A whole project as one sealed zip. docs/formats.md describes it."""
