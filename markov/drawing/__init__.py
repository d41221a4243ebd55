"""Draws state diagrams. Plain Python."""
