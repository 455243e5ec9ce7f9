"""The Python that programs are made of, as templates, one group for each feature.

`$int` is any expression of that kind, `@int` any variable of it, and `$block` some statements.
`$body` is the statements of a loop, and `_N` a new name, which is the same all through a template.
"""

HEADER = """\
import bisect, functools, heapq, itertools, math
from collections import Counter, defaultdict, deque
"""
# Each variable keeps its kind. Those that are not parameters get one of these first values.
PARAMETERS = {"a": "int", "b": "int", "p": "bool", "xs": "list"}
VARIABLES = {
    "c": ("int", ["2", "a - b"]),
    "ys": ("list", ["[1, -2, 4]", "[a, b]", "[0] * 3"]),
    "t": ("table", ["[[a, 1], [2, b]]", "[[i, a, b] for i in range(3)]"]),
    "pair": ("pair", ["(a, b)"]),
    "run": ("tuple", ["tuple(xs)"]),
    "seen": ("set", ["set()", "{a, 8, 1}", "set(xs)"]),
    "d": ("dict", ["{}", "{1: a, 0: b}", "{x: a for x in xs}"]),
    "counts": ("counter", ["Counter(xs)", "Counter()"]),
    "groups": ("groups", ["defaultdict(list)"]),
    "totals": ("totals", ["defaultdict(int)"]),
    "line": ("deque", ["deque(xs)", "deque([a, b])"]),
    "best": ("maybe", ["None", "a if p else None"]),
    "e": ("shape", ["Add(Lit(a), Neg(Lit(b)))", "Lit(a)"]),
}
CONSTANTS = {
    "int": ["0", "1", "3", "-2"],
    "bool": ["True", "False"],
    "small": ["-1", "0", "1", "2", "3"],
    "index": ["0", "0", "-1", "1"],
    "step": ["-2", "-1", "2"],
}

# Every program may use these. A line is a kind and then its templates, with ` ; ` between them.
BASICS = """
int: ($int + $int) ; ($int - $int) ; ($int * $small) ; (-$int) ; ($int if $test else $int)
int: ($int or $int) ; len($list) ; sum($list) ; min($int, $int) ; abs($int) ; @list[$index]
bool: ($int < $int) ; ($int == $int) ; ($int <= $int < $int) ; (not $test) ; ($int in $list)
bool: ($bool and $bool) ; ($list == $list)
list: [$int, $int] ; ($list + $list) ; $list[1:] ; sorted($list) ; [$int, *$list]
test: $bool ; $bool ; $int ; $list
do: @int = $int ; @int += $int ; a, b = b, $int ; p = $bool ; @list = $list[:]
do: if $test:|$block ; if $test:|$block|else:|$block ; for x in $list:|    c += x|$body
"""

# In a statement, `|` with no space before it starts a new line.
FEATURES = {
    "division": """
int: ($int // $int) ; ($int % $int) ; ($int // 2) ; ($int % 3) ; ($int % -4) ; halved($int)
do: a, b = divmod($int, $int or 5) ; @int //= -3 ; @int %= 5 ; @list[$index] //= 2
""",
    "powers and bits": """
int: ($int ** 2) ; ($small) ** abs($small) ; pow($int, 3, 7) ; ($int & $int) ; ($int | $int)
int: ($int ^ $int) ; (~$int) ; ($int << 70) ; ($int >> $small) ; ($int).bit_length()
int: ($int).bit_count() ; math.gcd($int, $int) ; math.isqrt(abs($int)) ; math.comb(5, $small)
do: @int ^= $int ; @int <<= 1 ; @int |= 1 << abs($small) ; @int &= $int
""",
    "booleans as numbers": """
int: ($bool + $bool) ; ($int * $bool) ; (-$bool) ; int($bool) ; [$int, $int][$bool]
int: sum(x > $int for x in $list) ; ($bool << 2) ; abs($bool) ; ($bool & 3 | 4)
bool: ($bool ^ $bool) ; ($bool & $bool) ; ($bool == $int) ; ($bool < $bool) ; max($bool, $bool)
bool: ($bool in $list) ; isinstance($bool, int) ; (type($int) is int) ; bool($int)
do: @int += $bool ; p |= $bool ; p &= $bool
""",
    "lists that change": """
int: @list.pop() ; @list.count($int) ; [*$list, b].index(b) ; @list.pop($index)
list: $list[$small:$small] ; $list[::$step] ; $list[$int::$step] ; @list.copy() ; ($list * $small)
do: @list[$index] = $int ; @list[$index] += $int ; @list.append($int) ; @list.extend($list)
do: @list.insert($int, $int) ; @list.sort() ; @list.reverse() ; del @list[$index] ; @list += $list
do: @list[$small:$small] = $list ; del @list[::$step] ; @list.sort(key=abs, reverse=$bool)
do: if b in xs:|    xs.remove(b) ; @list[0], @list[-1] = @list[-1], @list[0] ; @list *= 2
do: for i in range(len(xs)):|    xs[i] += xs[i - 1]|$body ; c, ys[c > 0] = $int, $int
""",
    "second names": """
list: (@list if $test else @list) ; (@list or @list) ; same(@list) ; max(@list, @list)
do: @list = $list ; xs, ys = ys, xs ; xs = ys = $list ; @list.append($int) ; @list[$index] = $int
do: _N = @list|_N.append($int)|c += len(_N) ; _N = $list|_N += [$int]|@list = _N
do: _N = (@list, $int)|_N[0].append($int)|c += sum(_N[0]) ; @list += [$int]
""",
    "tables": """
int: t[$index][$index] ; sum(map(sum, t)) ; len(t[$index]) ; t[$index].pop()
list: t[$index][:] ; [sum(row) for row in t] ; [x for row in t for x in row]
table: [$list[:], [$int]] ; [row[:] for row in t] ; [[0] * 2 for _ in range(2)] ; sorted(t)
table: [list(column) for column in zip(*t)]
do: t[$index][$index] = $int ; t[$index][$index] += $int ; t[$index].append($int) ; t = $table
do: t.append($list[:]) ; t[0], t[-1] = t[-1], t[0] ; t.sort() ; t[$index] = [$int, $int]
""",
    "shared rows": """
list: t[$index] ; t.pop() ; max(t) ; min(t, key=sum)
table: [$list] * 2 ; [$list, $list] ; t[:] ; (t + t) ; t[::-1] ; [row for row in t if row]
table: [@list for _ in range(2)] ; list(t) ; sorted(t)
do: t = $table ; t.append($list) ; t[$index] = $list ; @list = t[$index] ; t[$index][0] += 1
do: for row in $table:|    row.append($int) ; _N = t[$index]|_N[0] = $int ; @list.append($int)
do: _N = $table|_N[$index].append($int)|c += sum(map(len, _N)) ; t[$index].append($int)
""",
    "changes while looping": """
do: for x in xs:|    if len(xs) < 7:|        xs.append(x + $int)|$body
do: for x in @list:|    c += x|    @list[$index] += 1|$body ; for x in ys:|    ys.remove(x)|$body
do: for i, x in enumerate(xs):|    xs[i - 1] = x + $int|$body
do: for x in reversed(ys):|    c += x|    ys[0] = $int ; for x in xs[:]:|    xs.append(x)|$body
do: for x, y in zip(xs, ys):|    ys[-1] += x + y ; for x in xs:|    xs = [x, $int]|$body
do: for x in xs:|    c += x + xs.pop()|$body
""",
    "helpers": """
int: clamp($int, $int) ; clamp($int, high=$int, low=-1) ; triangle($small) ; first($list, $int)
int: twice(lambda x: x + $int, $int) ; same($int) ; adder($int)($int) ; fib(abs($small) + 3)
bool: same($bool)
list: same($list) ; evens($list) ; twice(evens, $list)
""",
    "helpers that change arguments": """
int: push(@list, $int) ; drain(@list) ; push($list, $int)
list: grown(@list) ; rebound(@list)
do: push(@list, $int) ; swap(@list, $index, $index) ; move(@list, @list) ; fill(@list, $small)
do: push(t[$index], $int) ; @list = grown(@list)
""",
    "nested functions": """
do: def _N(k):|    return k + $int|@int = _N($int) + _N(1)
do: def _N(k):|    nonlocal c|    c += k|    return c|@int = $int + _N($int) - c|$also|_N(1)
do: def _N(k):|    if k > 0:|        ys.append(k + $int)|        _N(k - 1)|_N($small)|$also|_N(1)
do: def _N():|    nonlocal xs, a|    xs, a = $list, $int|$also|if $test:|    _N()
do: _N = lambda k: k + @int|$also|c = _N($int)
do: def _N(k, step=$int):|    return k + step|$also|c = _N($int)
do: def _N(k):|    return @list[0] * k|$also|ys = [_N(x) for x in $list]
""",
    "errors": """
int: checked($int) ; $list[$int] ; max($list) ; $list.index($int)
do: assert $test or $test ; assert $int != $int, f"own {a} and {xs}" ; @int, @int = $list
do: if $int > $int:|    raise ValueError(f"own {b}") ; if $int == $int:|    raise Broken
""",
    "tuples": """
int: $pair[$index] ; sum($tuple) ; len($tuple) ; max($pair) ; $tuple.count($int)
bool: ($pair < $pair) ; ($tuple <= $tuple) ; ($tuple == $pair) ; ($int in $pair)
bool: (($int, $bool, $int) > ($int, $bool, $int))
list: list($tuple) ; [*$pair] ; [x - y for x, y in sorted(zip($list, $list))]
pair: ($int, $int) ; min($pair, $pair) ; $pair[::-1] ; max(enumerate([a, *$list]))
tuple: tuple($list) ; ($tuple + $tuple) ; $tuple[1:] ; ($tuple + ($int,)) ; ($tuple * 2)
do: pair = $pair ; run = $tuple ; a, b = $pair ; c, *ys = $int, *$tuple ; run += $pair
""",
    "sets": """
int: len($set) ; sum($set) ; max($set, default=$int)
bool: ($int in $set) ; ($set <= $set) ; ($set == $set) ; $set.isdisjoint($list)
list: sorted($set) ; sorted(x * x for x in $set)
set: set($list) ; {$int, $int} ; ($set | $set) ; ($set & $set) ; ($set - $set) ; ($set ^ $set)
set: {x + $int for x in $list} ; $set.union($list)
test: $set
do: seen.add($int) ; seen.discard($int) ; seen = $set ; seen |= $set ; seen.update($list)
do: seen.remove($int) ; seen -= $set ; for x in $set:|    c += x ; for x in $set:|$body
""",
    "dicts": """
int: $dict.get($int, $int) ; len($dict) ; sum($dict.values()) ; d.pop($int, $int) ; d[$small]
int: d.setdefault($int, $int) ; max({0: 0, **d}, key=abs)
bool: ($int in $dict) ; ($dict == $dict)
list: list($dict) ; list($dict.values()) ; [k - v for k, v in $dict.items()] ; sorted(d, key=d.get)
dict: {$int: $int, $int: $int} ; {x: $int for x in $list} ; dict(zip($list, $list))
dict: ($dict | $dict) ; d.copy() ; dict.fromkeys($list, $int)
do: d[$int] = $int ; d[b] = d.get(b, 0) + $int ; d = $dict ; d.update($dict) ; d.pop($int, None)
do: if a in d:|    del d[a] ; for k in d:|    d[k] += $int|$body ; for k, v in d.items():|$body
do: _N = {($int, $int): $int}|_N[a, b] = $int|c += sum(_N.values())
""",
    "collections": """
int: counts[$int] ; totals[$int] ; len(groups[$int]) ; len(totals) ; line.popleft() ; line[$index]
list: list(line) ; list(totals) ; [k * n for k, n in counts.most_common(2)] ; groups[$int][:]
list: list(counts.elements()) ; list(Counter($list).values())
test: line ; counts
do: counts[$int] += $int ; counts.update($list) ; counts -= Counter($list) ; totals[$int] += $int
do: groups[$int].append($int) ; line.append($int) ; line.appendleft($int) ; line.rotate($int)
do: line.extendleft($list) ; while line:|    c += line.pop()|$body ; groups[$int] = $list
""",
    "heapq and bisect": """
int: bisect.bisect_left($list, $int) ; bisect.bisect(sorted($list), $int) ; heapq.heappop(@list)
int: heapq.heappushpop(@list, $int) ; heapq.heapreplace(@list, $int)
list: heapq.nsmallest($small, $list) ; heapq.nlargest(2, $list, key=abs)
do: heapq.heapify(@list) ; heapq.heappush(@list, $int) ; bisect.insort(@list, $int)
""",
    "itertools": """
int: functools.reduce(lambda x, y: x - y, $list, $int) ; math.prod($list[:4])
list: list(itertools.accumulate($list)) ; list(itertools.chain($list, $list))
list: [x - y for x, y in itertools.combinations($list[:4], 2)]
list: [x * y for x, y in itertools.product($list[:3], $list[:2])]
list: [q[0] for q in itertools.permutations([a, *$list][:3])]
list: [y - x for x, y in itertools.pairwise($list)] ; list(itertools.islice($list, 2))
list: list(itertools.takewhile(lambda x: x > $int, $list))
list: [k * len(list(g)) for k, g in itertools.groupby($list)]
""",
    "comprehensions and generators": """
int: sum(x * $int for x in $list if $test) ; next((x for x in $list if x > $int), $int)
int: max((x - a for x in $list), default=$int) ; min([a, *$list], key=lambda x: abs(x - $int))
bool: any(x > $int for x in $list) ; all($test for a in $list) ; ($int in (x + 1 for x in $list))
list: [$int for a in $list] ; [x - y for x in $list[:3] for y in range($small) if x != y]
list: list(map(lambda x, y: x + y + $int, $list, $list)) ; list(filter(None, $list))
list: [i * x for i, x in enumerate($list, $int)] ; list(range($small, $small, $step))
do: _N = (x + $int for x in $list)|$also|c += sum(_N) ; ys.extend(x + 1 for x in xs)
do: _N = iter($list)|c += next(_N, 0)|$also|ys = list(_N)
""",
    "assignment expressions": """
int: (c := $int) ; ((b := $int) + b) ; (a - (a := $int))
list: (ys := $list[:])
do: if (c := $int) > $int:|$block ; ys = [(c := c + x) for x in xs]
do: p = any((c := x) > b for x in xs)
""",
    "loops": """
do: for i in range($small, 4):|    c += i|$body|else:|$block ; for a in $list:|$body
do: _N = 0|while _N < 3 and $test:|    _N += 1|$body|else:|$block
do: _N = 0|while True:|    _N += 1|    if _N > 2:|        break|$body
do: for x in $list:|    if x > $int:|        break|$body|else:|$block
do: for x in $list:|    if x < $int:|        continue|$body
""",
    "optional values": """
int: (best or $int) ; (best if best is not None else $int)
bool: ($maybe is None) ; ($maybe == $maybe) ; (best is not None and best > $int) ; (best == $int)
maybe: None ; $int ; ($int if $test else None) ; find($list, $int) ; max($list, default=None)
test: best
do: best = $maybe ; if best is None or $int > best:|    best = $int
do: if best is not None:|    c += best|$block ; _N = [$maybe, $maybe]|c += _N.count(None)
""",
    "unions of records": """
int: value($shape) ; size($shape) ; (e.n if isinstance(e, Lit) else $int)
bool: isinstance($shape, Lit) ; isinstance($shape, (Neg, Add)) ; ($shape == $shape)
shape: Lit($int) ; Neg($shape) ; Add($shape, $shape) ; ($shape if $test else $shape) ; fold($shape)
do: e = $shape ; while isinstance(e, Neg):|    e = e.inner|$body
do: match $shape:|    case Lit(c) if $test:|$case|    case Add(Lit(a), e):|$case|    case _:|$case
do: match e:|    case Neg(inner=e) | Add(_, e):|$case|    case Lit(n=b):|$case
""",
}

# A program gets those that it mentions.
DEFINITIONS = """
def halved(n):
    return n // 2 + n % 2

def same(v):
    return v

def clamp(n, high, low=0):
    return low if n < low else min(n, high)

def triangle(n):
    return 0 if n <= 0 else n + triangle(n - 1)

@functools.cache
def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)

def first(items, otherwise):
    for item in items:
        return item
    return otherwise

def twice(g, v):
    return g(g(v))

def adder(n):
    return lambda m: n + m

def evens(items):
    return [item >> 1 for item in items if not item & 1]

def push(items, item):
    items.append(item)
    return len(items)

def drain(items):
    total = 0
    while len(items) > 1:
        total += items.pop()
    return total

def grown(items):
    items += [7]
    return items

def rebound(items):
    items = items + [7]
    items[0] = 5
    return items

def swap(items, i, j):
    items[i], items[j] = items[j], items[i]

def move(source, target):
    if source:
        target.append(source.pop(0))

def fill(items, n):
    if n > 0:
        items.append(n)
        fill(items, n - 1)

class Broken(Exception):
    pass

def checked(n):
    if n < 0:
        raise OverflowError(f"own {n} is negative")
    return n

def find(items, least):
    for item in items:
        if item >= least:
            return item

from dataclasses import dataclass
@dataclass(frozen=True)
class Lit:
    n: int
@dataclass(frozen=True)
class Neg:
    inner: "Lit | Neg | Add"
@dataclass(frozen=True)
class Add:
    left: "Lit | Neg | Add"
    right: "Lit | Neg | Add"

def value(e):
    match e:
        case Lit(n):
            return n
        case Neg(inner):
            return -value(inner)
        case Add(left, right):
            return value(left) + value(right)

def size(e):
    if isinstance(e, Lit):
        return 1
    return 1 + (size(e.inner) if isinstance(e, Neg) else size(e.left) + size(e.right))

def fold(e):
    match e:
        case Neg(Neg(inner)) | Add(Lit(0), inner):
            return fold(inner)
        case Neg(Lit(n)):
            return Lit(-n)
    return e
"""
