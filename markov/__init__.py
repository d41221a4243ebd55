"""Markov models."""
