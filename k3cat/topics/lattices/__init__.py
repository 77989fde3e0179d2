"""Integral lattices."""
