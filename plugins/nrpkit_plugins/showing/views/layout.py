"""Placing the interaction graph: each connected part in columns by depth, and the parts on shelves."""

import math
from typing import Any

import numpy as np

from nrpkit.toolkit import Ints, both_ways, neighbours, pairs
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.algorithms.links.structure import components

_MOST_NODES = 6000
# A column is this many times wider than a row is high.
_COLUMN = 5
# The picture is this many times wider than high.
_ASPECT = 2.2

# The column and the row of each node of one connected part.
Block = dict[int, tuple[float, float]]


def lay_out(links: RequirementLinks) -> dict[str, Any]:
    """Return the nodes that have links, with their column and row. Sets are numbered after the requirements."""
    size = len(links.index)
    total = size + len(links.sets)
    set_nodes = range(size, total)
    members = pairs([(node, member) for node, one in zip(set_nodes, links.sets, strict=True) for member in one.members])
    needs = np.concatenate((links.requires, members))
    edges = both_ways(np.concatenate((needs, links.together, links.excludes)))

    # A node's parents are those that it needs, and come before it in this order.
    parents = neighbours(needs, total)
    order = [*links.build_order.tolist(), *set_nodes]
    group = [*links.groups.tolist(), *set_nodes]
    depths = _depths(order, parents, group)

    blocks = []
    room = _MOST_NODES
    for part in _linked_parts(order, components(total, edges)):
        if room <= 0:
            break
        blocks.append(_place(part[:room], depths, parents, group))
        room -= len(part)
    return _shelve(blocks)


def _depths(order: list[int], parents: list[list[int]], group: list[int]) -> list[int]:
    """Return the length of the longest chain of needs above each node. The nodes of a group share a depth."""
    group_depth = [0] * len(group)
    for node in order:
        own = group[node]
        for parent in parents[node]:
            if group[parent] != own:
                group_depth[own] = max(group_depth[own], group_depth[group[parent]] + 1)
    return [group_depth[own] for own in group]


def _linked_parts(order: list[int], part_of: Ints) -> list[list[int]]:
    """Return the connected parts of more than one node, the largest first."""
    parts: dict[int, list[int]] = {}
    for node in order:
        parts.setdefault(int(part_of[node]), []).append(node)
    return sorted((part for part in parts.values() if len(part) > 1), key=len, reverse=True)


def _place(nodes: list[int], depths: list[int], parents: list[list[int]], group: list[int]) -> Block:
    """Put each depth in a column, sorted by where the parents are; a tall column wraps."""
    layers: dict[int, list[int]] = {}
    for node in nodes:
        layers.setdefault(depths[node], []).append(node)
    tallest_layer = max(map(len, layers.values()))
    height = min(tallest_layer, max(16, math.isqrt(3 * len(nodes))))

    places: Block = {}
    first_column = 0
    for _, layer in sorted(layers.items()):
        columns = math.ceil(len(layer) / height)
        rows = math.ceil(len(layer) / columns)
        for at, node in enumerate(_near_parents(layer, parents, group, places)):
            row, column = divmod(at, columns)
            # A short layer is spread over the whole height.
            places[node] = (first_column + column, (row + 0.5) * height / rows - 0.5)
        first_column += columns + columns // 4
    return places


def _near_parents(layer: list[int], parents: list[list[int]], group: list[int], places: Block) -> list[int]:
    """Sort a layer by the mean row of each group's parents, so that links cross little and groups stay together."""
    parent_rows: dict[int, list[float]] = {group[node]: [] for node in layer}
    for node in layer:
        parent_rows[group[node]] += [places[parent][1] for parent in parents[node] if parent in places]

    def position(node: int) -> tuple[float, int]:
        rows = parent_rows[group[node]][:100]
        mean_row = sum(rows) / len(rows) if rows else 0
        return mean_row, group[node]

    return sorted(layer, key=position)


def _shelve(blocks: list[Block]) -> dict[str, Any]:
    """Set the blocks side by side, the tallest first, and begin a new shelf below when one is full."""
    sizes = [_size(block) for block in blocks]
    area = sum(width * height for width, height in sizes)
    shelf_width = max([math.sqrt(area * _ASPECT / _COLUMN), *(width for width, _ in sizes)])

    nodes = []
    columns = []
    rows = []
    left = 0.0
    top = 0.0
    shelf_height = 0.0
    for block in sorted(blocks, key=lambda block: -_size(block)[1]):
        width, height = _size(block)
        if left + width > shelf_width + 0.5:
            left = 0
            top += shelf_height
            shelf_height = 0
        for node, (x, y) in block.items():
            nodes.append(node)
            columns.append(left + x)
            rows.append(round(top + y, 2))
        left += width
        shelf_height = max(shelf_height, height)
    return {"nodes": nodes, "x": columns, "y": rows}


def _size(block: Block) -> tuple[float, float]:
    """Return a block's width and height, with a gap below it."""
    return max(x for x, _ in block.values()) + 1, max(y for _, y in block.values()) + 1.5
