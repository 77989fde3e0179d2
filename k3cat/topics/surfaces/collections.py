"""The collection of the classical surfaces."""

from k3cat.engine.collections import Collection
from k3cat.loaders.classical_surfaces import CLASSICAL, DESCRIPTION, NAME
from k3cat.topics.surfaces.jobs import ClassicalSurfaces
from k3cat.topics.surfaces.tables import SURFACE_MEMBERS

COLLECTION = Collection(NAME, DESCRIPTION, SURFACE_MEMBERS, ClassicalSurfaces, len(CLASSICAL))
