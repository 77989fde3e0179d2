"""The public names for the catalogue and for lattices."""

from k3cat.api.catalog import Catalog as Catalog
from k3cat.api.functions.arguments import time_limit as time_limit
from k3cat.api.functions.constructions import (
    EmbeddedLattice as EmbeddedLattice,
    direct_sum as direct_sum,
    dual as dual,
    enlargement as enlargement,
    even_sublattice as even_sublattice,
    exchange as exchange,
    exterior_power as exterior_power,
    gram_matrix as gram_matrix,
    lll as lll,
    orthogonal_complement as orthogonal_complement,
    quotient as quotient,
    quotient_group as quotient_group,
    rescale as rescale,
    saturation as saturation,
    sublattice as sublattice,
    tensor_product as tensor_product,
)
from k3cat.api.functions.structure import (
    DiscriminantGroup as DiscriminantGroup,
    Group as Group,
    Isometry as Isometry,
    RootSublattice as RootSublattice,
    RootSystem as RootSystem,
    Sublattice as Sublattice,
    Summary as Summary,
    automorphism_group as automorphism_group,
    canonical_filtration as canonical_filtration,
    code_automorphisms as code_automorphisms,
    decomposition as decomposition,
    discriminant_group as discriminant_group,
    is_even as is_even,
    isometric as isometric,
    least_sublattice as least_sublattice,
    level as level,
    root_sublattice as root_sublattice,
    root_system as root_system,
    signature as signature,
    summary as summary,
)
from k3cat.api.functions.vectors import (
    VectorOrbit as VectorOrbit,
    class_minima as class_minima,
    close_vectors as close_vectors,
    inhomogeneous_solutions as inhomogeneous_solutions,
    orbit as orbit,
    orbits as orbits,
    short_vectors as short_vectors,
    shortest_representatives as shortest_representatives,
    theta_series as theta_series,
    vectors_of_norm as vectors_of_norm,
)
from k3cat.computations.codes import CodeGroup as CodeGroup, CodeOrbit as CodeOrbit
from k3cat.computations.lattices.roots import RootComponent as RootComponent
from k3cat.computations.radicals import Radical as Radical
from k3cat.engine.progress import Progress as Progress
from k3cat.engine.reports import CollectionStatus as CollectionStatus, FillReport as FillReport
from k3cat.engine.rules.reading import Provenance as Provenance
from k3cat.errors import (
    InputError as InputError,
    K3catError as K3catError,
    OverBudget as OverBudget,
)
from k3cat.topics.lattices.results import (
    AddedLattice as AddedLattice,
    AddReport as AddReport,
    Lattice as Lattice,
    Rescaling as Rescaling,
)
