"""Lone points as the kernels know them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.instances.instance import Instance


class Scatter(NamedTuple):
    places: NDArray[np.int64]  # by gene
    adjacent: NDArray[np.int64]  # pairs of genes. The search keeps few of them on two routes


def scatter_of(instance: Instance) -> Scatter:
    from scipy.spatial import Delaunay

    places = np.array([instance.lone_points[task.id] for task in instance.work]).reshape(-1, 2)
    if len(places) < 4:  # then none can lie inside another route
        return Scatter(places, places[:0])
    # A jiggle parts points that lie on each other, or all in one line.
    jiggled = places + np.random.default_rng(0).random(places.shape) * 1e-5 * (1 + places.max())
    corners = Delaunay(jiggled, qhull_options="QJ").simplices
    pairs = np.concatenate([corners[:, :2], corners[:, 1:], corners[:, ::2]])
    return Scatter(places, np.unique(np.sort(pairs), axis=0))
