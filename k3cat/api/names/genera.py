"""The public names for genera, discriminant forms and embeddings."""

from k3cat.api.functions.discriminants import (
    DiscriminantForm as DiscriminantForm,
    FormGroup as FormGroup,
    FormIsomorphism as FormIsomorphism,
    discriminant_action as discriminant_action,
    discriminant_automorphisms as discriminant_automorphisms,
    discriminant_form as discriminant_form,
    discriminant_isomorphism as discriminant_isomorphism,
    glue as glue,
    lattice_with_discriminant_form as lattice_with_discriminant_form,
    overlattices as overlattices,
)
from k3cat.api.functions.genera import (
    Genus as Genus,
    genera as genera,
    genus as genus,
    genus_classes as genus_classes,
    genus_representative as genus_representative,
    mass as mass,
)
from k3cat.topics.embeddings.answers import (
    Embedding as Embedding,
    EmbeddingReport as EmbeddingReport,
)
from k3cat.topics.genera.answers import GenusClass as GenusClass, GenusReport as GenusReport
