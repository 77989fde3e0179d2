"""The checks for K3 surfaces."""
