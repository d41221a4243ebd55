"""Solves fault trees. Plain Python."""
