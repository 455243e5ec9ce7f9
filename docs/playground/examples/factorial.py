import numex_dsl as numex


# Change the function, or the call below.
# Point at a part to find it in the tree.
@numex.lam
def fact(n: int) -> int:
    if n <= 1:
        return 1
    return n * fact(n - 1)
