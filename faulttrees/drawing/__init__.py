"""Lays out and draws fault trees. Plain Python."""
