"""The public names for K3 surfaces and reflection groups."""

from k3cat.api.functions.leech import leech_roots as leech_roots
from k3cat.computations.hyperbolic.leech import LeechRoots as LeechRoots
from k3cat.computations.k3.classes import (
    ClassReport as ClassReport,
    IsometryReport as IsometryReport,
)
from k3cat.computations.k3.curves import (
    NefClasses as NefClasses,
    NefOrbit as NefOrbit,
    RationalCurves as RationalCurves,
)
from k3cat.computations.k3.double_planes import DoublePlane as DoublePlane
from k3cat.computations.k3.fibrations import (
    Fibration as Fibration,
    ReducibleFibre as ReducibleFibre,
    Section as Section,
)
from k3cat.computations.k3.frames import Frame as Frame, Frames as Frames
from k3cat.computations.k3.geometric import (
    GeometricGenerator as GeometricGenerator,
    GeometricGenerators as GeometricGenerators,
)
from k3cat.computations.k3.nef import Verdict as Verdict
from k3cat.computations.k3.surface import K3Surface as K3Surface
from k3cat.loaders.k3_classes import Intersections as Intersections
from k3cat.topics.k3.checks.runs import K3Verification as K3Verification
from k3cat.topics.k3.stored_runs import K3Automorphisms as K3Automorphisms
from k3cat.topics.k3.words import K3Word as K3Word
from k3cat.topics.reflections.answers import ReflectionChamber as ReflectionChamber
