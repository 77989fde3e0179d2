"""The public names for the Voronoi graph."""

from k3cat.topics.voronoi.graph import FacetOrbit, VoronoiCone, VoronoiGraph

__all__ = ["FacetOrbit", "VoronoiCone", "VoronoiGraph"]
