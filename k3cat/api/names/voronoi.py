"""The public names for the Voronoi graph."""

from k3cat.topics.voronoi.answers import (
    FacetOrbit as FacetOrbit,
    VoronoiCone as VoronoiCone,
    VoronoiGraph as VoronoiGraph,
)
