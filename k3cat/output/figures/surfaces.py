"""A picture of the real points of a parametrized surface."""

from pathlib import Path

import numpy as np

from k3cat.computations.surfaces.fields import RATIONALS
from k3cat.computations.surfaces.meshes import normalised, real_map, triangulation
from k3cat.computations.surfaces.notation import read_stored
from k3cat.computations.surfaces.results import COORDINATES, Parametrization
from k3cat.output.figures.saving import SKY, figure_file


def draw_surface(
    polynomial: str,
    parametrization: Parametrization,
    path: Path,
    radius: float | None,
    azimuth: float,
    elevation: float,
) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgb

    a, e = np.radians([azimuth, elevation])
    towards = np.array([np.cos(a) * np.cos(e), np.sin(a) * np.cos(e), np.sin(e)])
    right = np.array([-np.sin(a), np.cos(a), 0])
    view = np.array([right, np.cross(towards, right), towards])
    surface = read_stored(polynomial, COORDINATES)
    triangles = triangulation(parametrization, radius)
    triangles = triangles[np.argsort(triangles.sum(axis=1) @ towards, kind="stable")]
    gradient = real_map(RATIONALS, [surface.derivative(i) for i in range(3)])
    middles = normalised(np.hstack([triangles.mean(axis=1), np.ones((len(triangles), 1))]))
    normals, triangles = normalised(gradient(middles)) @ view.T, triangles @ view.T
    normals *= np.where(normals[:, 2:] < 0, -1, 1)
    light = np.maximum(normals @ normalised(np.array([-0.4, 0.5, 0.8])), 0)[:, None]
    depth = np.linspace(0.75, 1, len(triangles))[:, None]
    colours = np.clip(np.array(to_rgb(SKY)) * (0.35 + 0.7 * light) * depth + 0.2 * light**12, 0, 1)
    with figure_file(path, 5, 5) as figure:
        axes = figure.add_subplot(aspect="equal")
        axes.add_collection(
            PolyCollection(
                triangles[..., :2],
                facecolors=colours,
                edgecolors=colours,
                linewidths=0.3,
                rasterized=True,
            )
        )
        axes.autoscale_view()
        axes.set_axis_off()
