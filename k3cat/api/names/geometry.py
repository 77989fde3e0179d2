"""The public names for the geometry of K3 surfaces, Vinberg's algorithm and pictures."""

from k3cat.api.functions.leech import leech_roots
from k3cat.computations.hyperbolic.leech import LeechRoots
from k3cat.computations.k3.classes import ClassReport, IsometryReport
from k3cat.computations.k3.curves import NefClasses, NefOrbit, RationalCurves
from k3cat.computations.k3.double_planes import DoublePlane
from k3cat.computations.k3.fibrations import Fibration, ReducibleFibre, Section
from k3cat.computations.k3.frames import Frame, Frames
from k3cat.computations.k3.geometric import GeometricGenerator, GeometricGenerators
from k3cat.computations.k3.nef import Verdict
from k3cat.loaders.k3_classes import Intersections
from k3cat.topics.reflections.jobs import ReflectionChamber

__all__ = [
    "ClassReport",
    "DoublePlane",
    "Fibration",
    "Frame",
    "Frames",
    "GeometricGenerator",
    "GeometricGenerators",
    "Intersections",
    "IsometryReport",
    "LeechRoots",
    "NefClasses",
    "NefOrbit",
    "RationalCurves",
    "ReducibleFibre",
    "ReflectionChamber",
    "Section",
    "Verdict",
    "leech_roots",
]
