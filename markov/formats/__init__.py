"""Reads and writes Markov models. Plain Python."""
