"""An exact catalogue of lattices in one SQLite file.

The names in `__all__` are the public interface. Every module of the package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from k3cat.api.names.borcherds import *  # noqa: F403
    from k3cat.api.names.genera import *  # noqa: F403
    from k3cat.api.names.geometry import *  # noqa: F403
    from k3cat.api.names.lattices import *  # noqa: F403
    from k3cat.api.names.surfaces import *  # noqa: F403
    from k3cat.api.names.tables import *  # noqa: F403
    from k3cat.api.names.voronoi import *  # noqa: F403

_TOPICS = ("lattices", "genera", "borcherds", "geometry", "surfaces", "tables", "voronoi")


# Loading the interface late keeps `k3cat --help` and the start of a worker quick.
def __getattr__(name: str) -> Any:
    topics = (import_module(f"k3cat.api.names.{topic}") for topic in _TOPICS)
    if name == "__all__":
        return sorted(public for topic in topics for public in topic.__all__)
    if name == "__version__" or not name.startswith("_"):
        for topic in topics:
            if name in topic.__all__:
                return getattr(topic, name)
    raise AttributeError(f"module 'k3cat' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))
