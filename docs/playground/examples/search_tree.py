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
        left = insert(tree.left, key)
        return Tree(left, tree.key, tree.right)
    right = insert(tree.right, key)
    return Tree(tree.left, tree.key, right)


@numex.lam
def tree_of(keys: list[int]) -> Tree | None:
    tree = None
    for key in keys:
        tree = insert(tree, key)
    return tree
