"""Solves Markov chains. Plain Python."""
