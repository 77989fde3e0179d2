"""The public interface, a module for each topic. `k3cat` loads one at its first use."""
