"""The commands for K3 surfaces."""
