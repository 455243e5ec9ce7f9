from __future__ import annotations

from dataclasses import dataclass

import numex_dsl as numex


@dataclass(frozen=True)
class Tree:
    left: Tree | None
    key: int
    right: Tree | None


def insert(tree: Tree | None, key: int) -> Tree:
    if tree is None:
        return Tree(None, key, None)
    if key < tree.key:
        return Tree(insert(tree.left, key), tree.key, tree.right)
    return Tree(tree.left, tree.key, insert(tree.right, key))


@numex.lam
def tree_of(keys: list[int]) -> Tree | None:
    tree = None
    for key in keys:
        tree = insert(tree, key)
    return tree
