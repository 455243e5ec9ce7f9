"""The workloads as a Python programmer would write the same algorithms.

Lists are still chains of pairs, and recursion that is not in tail position is still recursion. But
functions take all their arguments at once, tail calls are loops, and nothing is checked.
"""


def church(power):
    def succ(n):
        return lambda f: lambda x: f(n(f)(x))

    def numeral(k):
        return succ(numeral(k - 1)) if k else lambda f: lambda x: x

    return numeral(power)(numeral(3))(lambda x: x + 1)(0)


def collatz(count):
    total = 0
    for n in range(count, 0, -1):
        while n > 1:
            n = 3 * n + 1 if n % 2 else n // 2
            total += 1
    return total


def fib(n):
    return n if n <= 1 else fib(n - 1) + fib(n - 2)


def _foldl(f, result, xs):
    while xs is not None:
        x, xs = xs
        result = f(result, x)
    return result


def lists(count):
    def span(low, high):
        return None if high <= low else (low, span(low + 1, high))

    def each(f, xs):
        return None if xs is None else (f(xs[0]), each(f, xs[1]))

    def keep(wanted, xs):
        while xs is not None:
            x, xs = xs
            if wanted(x):
                return x, keep(wanted, xs)
        return None

    squares = each(lambda x: x * x, span(0, count))
    return _foldl(lambda a, b: a + b, 0, keep(lambda x: x % 3 == 1, squares))


def loop(count):
    total = 0
    for i in range(count, 0, -1):
        total += i * i
    return total


def mergesort(count):
    def random_numbers(n, seed):
        if not n:
            return None
        seed = (seed * 1103515245 + 12345) % 2147483648
        return seed // 65536, random_numbers(n - 1, seed)

    def merge(xs, ys):
        if xs is None:
            return ys
        if ys is None:
            return xs
        if xs[0] <= ys[0]:
            return xs[0], merge(xs[1], ys)
        return ys[0], merge(xs, ys[1])

    def sort(xs):
        if xs is None or xs[1] is None:
            return xs
        a = b = None
        while xs is not None:
            x, xs = xs
            a, b = (x, b), a
        return merge(sort(a), sort(b))

    return _foldl(lambda h, x: (h * 31 + x) % 1000000007, 0, sort(random_numbers(count, 42)))


def queens(size):
    def is_safe(column, placed):
        distance = 1
        while placed is not None:
            other, placed = placed
            if other == column or other == column + distance or other == column - distance:
                return False
            distance += 1
        return True

    def place(row, column, placed):
        if row > size:
            return 1
        if column > size:
            return 0
        here = place(row + 1, 1, (column, placed)) if is_safe(column, placed) else 0
        return here + place(row, column + 1, placed)

    return place(1, 1, None)


def tak(x, y=16, z=8):
    def takeuchi(x, y, z):
        while x > y:
            x, y, z = takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y)
        return z

    return takeuchi(x, y, z)
