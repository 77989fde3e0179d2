"""The public names for automorphism groups of K3 surfaces."""

from k3cat.computations.k3.surface import K3Surface
from k3cat.topics.k3.checks.runs import K3Verification
from k3cat.topics.k3.stored_runs import K3Automorphisms
from k3cat.topics.k3.words import K3Word

__all__ = ["K3Automorphisms", "K3Surface", "K3Verification", "K3Word"]
