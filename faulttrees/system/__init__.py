"""A system model: blocks, their failure modes and their connections, from which fault trees follow. Plain Python."""
