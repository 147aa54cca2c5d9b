"""Places for nodes without coordinates, at distances that match the costs of driving."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.audit.routers import StreetRouter
from deap_mcgrp.model.town.matrix import Matrix
from deap_mcgrp.model.town.streets import Node, Place

_LANDMARKS = 50
_MOST_REFINED = 1000  # nodes. Refining costs their square
_REFINEMENTS = 60
_NEAREST = 30


def computed_layout(navigator: Navigator) -> dict[Node, Place]:
    """Only the part that hangs together with the first depot is placed."""
    from scipy.sparse.csgraph import connected_components, dijkstra

    instance = navigator.instance
    if instance.has_turns or instance.closed_to:
        times = replace(instance.times, turns=())
        instance = replace(instance, turns=(), turn_costs=None, times=times, closed_to={})
    whole = (
        _nearest_ways(instance.matrix)
        if instance.matrix
        else StreetRouter(instance, (), 0).sparse_graph
    )
    labels = connected_components(whole, directed=False)[1]
    rows = np.flatnonzero(labels == labels[0])
    graph = whole[rows][:, rows]
    if graph.nnz:
        graph.data += 0.2 * graph.data.mean() or 1  # or a free street would have no length
    count = len(rows) if len(rows) <= _MOST_REFINED else _LANDMARKS
    landmarks = np.linspace(0, len(rows) - 1, count, dtype=int)
    distances = dijkstra(graph, directed=False, indices=landmarks)
    places = _pivot_scaling(distances[:: max(1, count // _LANDMARKS)])
    if count == len(rows) > 2:
        places = _refined(places, distances)
    nodes = instance.graph.nodes
    return {nodes[row]: (x, y) for row, (x, y) in zip(rows, places.tolist(), strict=True)}


def _nearest_ways(matrix: Matrix) -> Any:
    """Enough of them to stand for streets, and those of the first node to join the rest."""
    from scipy.sparse import csr_matrix

    costs, rank = matrix.costs, min(_NEAREST, len(matrix.nodes) - 1)
    is_kept = costs <= np.partition(costs, rank, axis=1)[:, rank, None]
    is_kept[0] = True
    rows, columns = np.nonzero(is_kept & np.isfinite(costs))
    return csr_matrix((costs[rows, columns], (rows, columns)), shape=costs.shape)


def _pivot_scaling(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    """Brandes and Pich (2006): the two main axes of the doubly centred squared distances."""
    squares = distances**2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, weights, axes = np.linalg.svd(squares, full_matrices=False)
    places = np.zeros((distances.shape[1], 2))
    places[:, : len(weights[:2])] = axes[:2].T * np.sqrt(weights[:2])
    places *= distances.max() / (np.ptp(places) or 1)
    return places


def _refined(places: NDArray[np.float64], distances: NDArray[np.float64]) -> NDArray[np.float64]:
    """Stress majorisation (Gansner, Koren and North 2004), which weights near pairs most."""
    from scipy.spatial.distance import cdist

    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    # Nodes with the same neighbours start in one spot, and would stay there.
    places = places + np.random.default_rng(1).normal(0, distances.max() / 1000, places.shape)
    for _ in range(_REFINEMENTS):
        push = weights * distances / np.maximum(cdist(places, places), 1e-9)
        moved = (weights - push) @ places + push.sum(axis=1, keepdims=True) * places
        places = (places + 3 * moved / weights.sum(axis=1, keepdims=True)) / 4
    return places
