"""Surfaces in P^3."""
