"""Genera and their classes."""
