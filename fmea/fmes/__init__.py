"""The failure modes and effects summary."""
