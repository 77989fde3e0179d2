"""The Python API of a catalogue, which the command line calls."""

from k3cat.api.catalog.borcherds import BorcherdsMethods
from k3cat.api.catalog.genera import GenusMethods
from k3cat.api.catalog.geometry import GeometryMethods
from k3cat.api.catalog.surfaces import SurfaceMethods
from k3cat.api.catalog.tables import TableMethods
from k3cat.api.catalog.voronoi import VoronoiMethods


class Catalog(
    TableMethods, GeometryMethods, BorcherdsMethods, GenusMethods, SurfaceMethods, VoronoiMethods
):
    """A catalogue file: `path`, or `$K3CAT_DB`, or `./catalog.db`.

    The file is made by the first call that stores something. Each call opens and closes it, so
    there is nothing to close, and threads and processes can share it. Every method raises
    InputError for bad input, before it writes, and K3catError if the work fails.

    With the address of a Dask `scheduler`, its workers take the place of local processes.

    `rules` names Python files with rules of your own, by default those of `$K3CAT_RULES`. They and
    installed plugins are the only code that is run: none ever comes from the catalogue.
    """
