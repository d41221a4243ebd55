"""Revisions, signatures and release."""
