"""Perfect forms and the Voronoi graph."""
