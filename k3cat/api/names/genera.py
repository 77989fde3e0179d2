"""The public names for genera, discriminant forms and embeddings."""

from k3cat.api.functions.discriminants import (
    DiscriminantForm,
    FormGroup,
    FormIsomorphism,
    discriminant_action,
    discriminant_automorphisms,
    discriminant_form,
    discriminant_isomorphism,
    glue,
    lattice_with_discriminant_form,
    overlattices,
)
from k3cat.api.functions.genera import (
    Genus,
    genera,
    genus,
    genus_classes,
    genus_representative,
    mass,
)
from k3cat.topics.genera.results import Embedding, EmbeddingReport, GenusClass, GenusReport

__all__ = [
    "DiscriminantForm",
    "Embedding",
    "EmbeddingReport",
    "FormGroup",
    "FormIsomorphism",
    "Genus",
    "GenusClass",
    "GenusReport",
    "discriminant_action",
    "discriminant_automorphisms",
    "discriminant_form",
    "discriminant_isomorphism",
    "genera",
    "genus",
    "genus_classes",
    "genus_representative",
    "glue",
    "lattice_with_discriminant_form",
    "mass",
    "overlattices",
]
