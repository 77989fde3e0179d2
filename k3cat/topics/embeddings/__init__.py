"""Primitive embeddings."""
