"""Reflection groups."""
