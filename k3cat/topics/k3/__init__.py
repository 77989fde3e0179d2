"""K3 surfaces."""
