"""Proposals: a copy of a project that is edited freely, compared with it, and merged into it."""
