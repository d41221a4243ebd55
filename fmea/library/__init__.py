"""Libraries of modes and wordings, and copying from another project."""
