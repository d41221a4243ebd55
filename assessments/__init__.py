"""The safety case: documents, their links, sign-off and reports."""
