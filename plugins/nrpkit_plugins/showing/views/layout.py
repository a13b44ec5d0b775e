"""Placing the interaction graph: each connected part in columns by depth, and the parts on shelves."""

import math
from typing import Any

import numpy as np

from nrpkit.toolkit import both_ways, neighbours, pairs
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.algorithms.links.structure import components

_MOST_NODES = 6000
# A column is this many times wider than a row is high, and the picture this many times wider than high.
_COLUMN = 5
_ASPECT = 2.2


def lay_out(links: RequirementLinks) -> dict[str, Any]:
    """Return the nodes that have links, with their column and row. Sets are numbered after the requirements."""
    size = len(links.index)
    members = pairs([(size + bundle, member) for bundle, one in enumerate(links.sets) for member in one.members])
    total = size + len(links.sets)
    needs = np.concatenate((links.requires, members))
    edges = both_ways(np.concatenate((needs, links.together, links.excludes)))
    parents = neighbours(needs, total)
    part_of = components(total, edges)

    group = [*links.groups.tolist(), *range(size, total)]
    depth = [0] * total
    order = [*links.build_order.tolist(), *range(size, total)]
    for node in order:
        above = (depth[group[parent]] + 1 for parent in parents[node] if group[parent] != group[node])
        depth[group[node]] = max(depth[group[node]], max(above, default=0))
    parts: dict[int, list[int]] = {}
    for node in order:
        parts.setdefault(int(part_of[node]), []).append(node)
    drawn = sorted((part for part in parts.values() if len(part) > 1), key=len, reverse=True)

    blocks = []
    room = _MOST_NODES
    for part in drawn:
        if room > 0:
            blocks.append(_place(part[:room], [depth[group[node]] for node in part[:room]], parents, group))
            room -= len(part)
    return _shelve(blocks)


def _place(
    nodes: list[int], depths: list[int], parents: list[list[int]], group: list[int]
) -> dict[int, tuple[float, float]]:
    """Put each depth in a column, sorted by where the parents are; a tall column wraps."""
    layers: dict[int, list[int]] = {}
    for node, depth in zip(nodes, depths, strict=True):
        layers.setdefault(depth, []).append(node)
    height = min(max(map(len, layers.values())), max(16, math.isqrt(3 * len(nodes))))
    places: dict[int, tuple[float, float]] = {}
    column = 0

    rows_above: dict[int, list[float]] = {}

    def pull(node: int) -> tuple[float, int]:
        rows = rows_above[group[node]][:100]
        return sum(rows) / len(rows) if rows else 0, group[node]

    for _, layer in sorted(layers.items()):
        for node in layer:
            rows_above.setdefault(group[node], []).extend(places[one][1] for one in parents[node] if one in places)
        wraps = math.ceil(len(layer) / height)
        rows = math.ceil(len(layer) / wraps)
        for at, node in enumerate(sorted(layer, key=pull)):
            places[node] = column + at % wraps, (at // wraps + 0.5) * height / rows - 0.5
        column += wraps + wraps // 4
    return places


def _shelve(blocks: list[dict[int, tuple[float, float]]]) -> dict[str, Any]:
    sizes = [(max(x for x, _ in block.values()) + 1, max(y for _, y in block.values()) + 1.5) for block in blocks]
    area = sum(width * height for width, height in sizes)
    span = max([math.sqrt(area * _ASPECT / _COLUMN), *(width for width, _ in sizes)])
    nodes = []
    columns = []
    rows = []
    left = top = tallest = 0.0
    for block, (width, height) in sorted(zip(blocks, sizes, strict=True), key=lambda entry: -entry[1][1]):
        if left + width > span + 0.5:
            left = 0
            top = top + tallest
            tallest = 0
        for node, (x, y) in block.items():
            nodes.append(node)
            columns.append(left + x)
            rows.append(round(top + y, 2))
        left = left + width
        tallest = max(tallest, height)
    return {"nodes": nodes, "x": columns, "y": rows}
