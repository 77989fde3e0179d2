"""The tables for K3 surfaces."""
