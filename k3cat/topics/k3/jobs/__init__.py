"""The jobs for K3 surfaces."""
