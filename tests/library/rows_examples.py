"""Bodies of functions that use the rows of the table. `test_rows.py` says what each name holds.

A body with no `return` is an expression. `;;` starts a new line at the left margin.
"""

import heapq
import itertools


def lines(text):
    return [line.strip() for line in text.strip().splitlines() if line.strip()]


def repeated(call, arguments, counts):
    """A call with each number of arguments."""
    names = arguments.split() * 9
    return ", ".join(call.format(", ".join(names[:count])) for count in counts)


INTEGERS = lines("""
    a + b, a - b, a * b, -a, +a, ~a, abs(a), int(), int(p), round(a), p + q
    a // b, a % b, divmod(a, b), not a % b
    math.floor(a), math.ceil(a), math.trunc(p), a.bit_length(), a.bit_count()
    a & b, a | b, a ^ b, p & q, p | q, p ^ q, p & a
    a << i
    a >> i
    0 ** (n - 1), (n * 0) ** i
    a**n, pow(a, n), a**2
    pow(a, b, i)
    pow(i, j, a), pow(a, 5, 7)
    round(a, i), round(i * 5, -1), round(j * 50, -2)
    min(a, b), max(a, b), min(p, q), max(xs, ys), min((a, i), (a, j)), max(a, b, i)
    math.gcd(*xs), math.lcm(*xs), math.gcd(a, *s), math.prod(xs), math.prod(s, start=a)
    math.isqrt(a), math.isqrt(a * a), math.isqrt(a * a + 2 * a)
    math.factorial(i), math.perm(i)
    math.comb(i, j), math.comb(abs(a), n), math.comb(abs(a) + n, abs(a))
    math.perm(i, j), math.perm(abs(a), n)
    operator.invert(a), operator.inv(a), operator.abs(a), operator.pos(a), operator.index(a)
    operator.not_(xs), operator.truth(a), operator.neg(a), operator.xor(a, b)
    a += b;; a *= i;; a -= 3;; a |= j;; a &= b;; a ^= 5;; a <<= n;; a >>= 1;; a **= 2;; return a
    Colour(n % 2 + 1).value
""") + [repeated(f"math.{name}({{}})", "a b i j", range(9)) for name in ("gcd", "lcm")]

COMPARISONS = lines("""
    i == j, i != j, i != 0, p == i, i == p, p != i, i != p, maybe == i, i is True, p is q
    i < j, i <= j, i > j, i >= j, i < 2, i > 2, not p, not i, not xs, not s, not maybe
    xs == ys, xs != ys, xs < ys, xs <= ys, xs > ys, xs >= ys, (i, xs) < (j, ys)
    s == t, s != t, d == e, d != e, s == frozenset(s), d == dict(reversed(d.items()))
    c == k, c != k, c == Counter(d), c == d, c == +c
    o = OrderedDict(d);; r = OrderedDict(reversed(d.items()));; return o == r, o != r, o == d
    +c in [c], [c, k].count(+k)
    one = c if p else None;; return one == +c, one != k
""")

SEQUENCES = lines("""
    list(), tuple(), list(xs), tuple(xs), list(d), list(iter(xs))
    xs.copy(), copy.copy(xs), copy.deepcopy(m), copy.copy(a), copy.deepcopy(a), [a, *xs]
    len(xs), len(d.values()), len(xs) > 2, len(d.values()) > 1, len(s) > 1, len(d) > 1
    list(reversed(xs)), list(enumerate(xs)), list(enumerate(xs, i)), list(range(i))
    list(range(i, j)), list(range(i, j * 3, j - 2))
    xs + ys, xs * i, i * xs, tuple(xs) + tuple(ys), tuple(xs) * i
    zs = [a] * i;; zs.append(1);; return zs
    it = iter(xs);; return next(it), next(it, a), list(it)
    it = iter(m);; return next(it, None)
    [x for x in (a, b)]
    zs = copy.deepcopy(m);; zs[0].append(1);; return zs, m
    for x in xs: xs[-1] += x;; return xs
    len(xs) > 0, len(s) > 0, len(d) > 0, len(d.values()) > 0
    xs[0], xs[2]
    xs[i], xs[-1]
    [xs[i + z] for z in range(2)]
    xs[i:], xs[:j], xs[i:j], xs[:], xs[::-1]
    xs[i:j:2], xs[i::-2], xs[j :: i - 1]
    x, y = xs;; return x, y
    x, *rest, y = xs;; return x, rest, y
    i in xs, i in d.keys(), i in d.values(), xs in m, maybe in xs, xs.count(i)
    a in range(b), i in range(j, 9, 2), i in range(5, j, -3), a in range(10**30)
    len(range(i, j * 10**15, 7)), len(range(i, j, -2)), range(i, 10**30, 3)[a % 99]
    range(i, 4)[j], range(9, i, -2)[1]
    xs[maybe:], xs[:maybe], xs[::maybe], xs[maybe::-1]
    xs.index(i)
    xs.index(i, j), xs.index(i, 0, j)
    sum(xs), sum(xs, a), sum(s), sum([p, q]), sum(m, []), sum(m, xs)
    min(xs), max(xs), min(s), max(ps), min(xs, key=abs), max(xs, key=abs)
    min(*xs), max(*xs, key=abs)
    min(xs, default=a), max(xs, key=abs, default=None), max(m, key=len, default=None)
    sorted(xs), sorted(s, reverse=p), sorted(xs, key=abs, reverse=True), sorted(m)
    sorted(ps, key=operator.itemgetter(1)), sorted(ps, key=operator.itemgetter(1, 0))
    sorted(xs, key=functools.cmp_to_key(lambda x, y: abs(y) - abs(x)), reverse=p)
    max(ps, key=functools.cmp_to_key(lambda x, y: x[1] - y[1]))
    bisect.bisect_left(xs, i), bisect.bisect(sorted(xs), i), bisect.bisect(sorted(ps), (i, j))
    bisect.bisect_left(xs, 0, i, j), bisect.bisect_right(xs, 1, hi=j)
    bisect.bisect_left(xs, i, key=abs), bisect.bisect_right(xs, i, lo=n, key=abs)
    bisect.bisect_left(range(10**15), True, key=lambda x: x * x >= a)
    [bisect.bisect(range(i, 9, 2), x, 0, j) for x in xs], bisect.bisect(range(9, i, -2), j)
""")

LIST_CHANGES = lines("""
    xs.append(a);; xs.extend(ys);; xs += ys;; xs.reverse();; xs *= i;; return xs
    ys.clear();; xs.sort(reverse=p);; ps.sort(key=lambda x: x[1]);; return xs, ys, ps
    xs[i] = a;; return xs
    xs[i], xs[j] = xs[j], xs[i];; return xs
    m[i][j] += 1;; return m
    return xs.pop(), xs
    return xs.pop(i), xs.pop(0), xs
    del xs[i];; return xs
    xs.insert(i, a);; xs.insert(0, b);; return xs
    xs.remove(i);; return xs
    xs[i:j] = ys;; return xs
    xs[::i] = ys;; return xs
    xs[maybe:] = ys;; del ys[:maybe];; del xs[::maybe];; return xs, ys
    del xs[i:j];; del ys[j::i];; return xs, ys
    bisect.insort(xs, i);; bisect.insort_left(xs, j, key=abs);; return xs
    bisect.insort_left(xs, 0, i, j);; return xs
""")

DEQUES = lines("""
    w = deque(xs);; w.appendleft(a);; w.append(b);; w.extendleft(ys);; w.extend(ys);; return w
    w = deque(xs);; return w.popleft(), w.pop(), w, w[0], w[-1], len(w)
    w = deque(xs);; w.rotate(i * j);; v = deque(ys);; v.rotate();; return w, v
    w = deque();; w += xs;; w.reverse();; w *= n;; w.insert(i, j);; return w, w.copy(), j in w
    w = deque(xs, maxlen=None);; w.remove(i);; return w + w, w == deque(ys)
""")

HEAPS = lines("""

    zs = xs + ys + xs;; heapq.heapify(zs);; return zs
    for x in ys: heapq.heappush(xs, x);; return xs
    zs = xs + ys;; return [(heapq.heappop(zs), zs[:]) for _ in range(n)]
    return heapq.heapreplace(xs, i), xs
    return heapq.heappushpop(xs, i), xs
    heapq.heapify(ps);; heapq.heappush(ps, (i, j));; return heapq.heappop(ps), ps
    heapq.nlargest(i, s), heapq.nsmallest(i, xs), heapq.nlargest(i, xs, key=abs)
    heapq.nsmallest(i, xs, key=abs)
    list(heapq.merge(*m)), list(heapq.merge(*m, key=abs, reverse=p))
""") + [repeated("list(heapq.merge({}, key=abs))", "xs ys", range(1, 6))]
if hasattr(heapq, "heapify_max"):
    HEAPS += lines("""
        heapq.heapify_max(xs);; heapq.heappush_max(xs, i);; return heapq.heappop_max(xs), xs
        return heapq.heappushpop_max(xs, i), heapq.heapreplace_max(xs, j), xs
    """)

SETS = lines("""
    set(xs), frozenset(xs), len(set()), len(frozenset()), s.copy(), copy.copy(s), copy.deepcopy(s)
    len(s), i in s, maybe in t, (i, j) in set(ps)
    s.add(i);; s.discard(j);; t.clear();; return s, t
    s.remove(i);; return s
    s | t, s & t, s - t, s ^ t, frozenset(s) | t, s - frozenset(t)
    s < t, s <= t, s > t, s >= t, s & t <= t, s | t > t, s < s, s >= s
    s |= t;; t -= {i};; return s, t
    s &= t;; t ^= {i, j};; return s, t
    f = frozenset(s);; g = f;; f |= t;; return f, g
    s.issubset(t), s.issuperset(t), s.isdisjoint(t), s.issubset(xs), s.issuperset(xs)
    s.isdisjoint(xs), s.symmetric_difference(t), s.symmetric_difference(xs)
    s.symmetric_difference_update(t);; t.symmetric_difference_update(xs);; return s, t
    set.union(*[set(r) for r in m]), set.intersection(*[set(r) for r in m])
""")
for _symbol in "|&-^":
    SETS.append(f"d.keys() {_symbol} e.keys(), d.keys() {_symbol} s, s {_symbol} d.keys()")
SETS.append("d.items() & e.items(), d.items() - e.items()")
for _name in ("union", "intersection", "difference"):
    _update = "update" if _name == "union" else _name + "_update"
    SETS.append(f"s.{_name}(t), " + repeated(f"s.{_name}({{}})", "xs t d ys", range(1, 5)))
    for _given in ("t", "xs", "xs, t", "xs, t, d", "xs, t, d, ys"):
        SETS.append(f"s.{_update}({_given});; return s")

DICTS = lines("""
    dict(ps), dict(d), OrderedDict(ps), OrderedDict(d), len(dict()), len(OrderedDict())
    d.copy(), copy.copy(d), copy.deepcopy(d), {**d, i: j, **e}, {x: x for x in xs}
    list(d.keys()), list(d.values()), list(d.items()), len(d), i in d
    d[i]
    d.get(i), d.get(i, a), d.get(i, maybe), d.get(i, None), dict(enumerate(m)).get(i)
    d[i] = a;; del d[j];; return d
    d[i], d[j] = d[j], d[i];; return d
    g = defaultdict(int);; g[i] += 1;; return g[j], g
    g = defaultdict(list);; g[i].append(j);; return g[j], g
    g = defaultdict(bool);; h = defaultdict(lambda: 7);; return g[i], h[j]
    g = defaultdict(set);; g[i].add(j);; g[j] |= s;; return g
    g = {i: None};; g[j] = xs;; return g
    dict.fromkeys(xs), dict.fromkeys(xs, a), OrderedDict.fromkeys(xs), list(dict.fromkeys(xs))
    return d.pop(i), d
    return d.pop(i, a), d.pop(j, None), d
    g = dict(enumerate(m));; return g.pop(i, None), g.pop(j, []), g
    return d.popitem(), d
    o = OrderedDict(d);; return o.popitem(last=p), o.popitem(), o
    o = OrderedDict(d);; o.move_to_end(i);; return o
    o = OrderedDict(d);; o.move_to_end(i, last=p);; return o
    return d.setdefault(i, a), d.setdefault(j, 0), d
    g = {};; for x, y in ps: g.setdefault(x, []).append(y);; return g
    g = {};; for x, y in ps: g.setdefault(x, set()).add(y);; return g
    g = {};; for x, y in ps: g.setdefault(x, {})[y] = i;; return g
    d.update(e);; d.update(ps);; e.clear();; return d, e
    d |= e;; e |= ps;; return d, e, d | e, OrderedDict(d) | e
""")

COUNTERS = lines("""
    Counter(xs), Counter(d), Counter(ps), c[i], c.total(), list(c.elements())
    c.most_common(), c.most_common(i), c.most_common(maybe)
    c + k, c - k, c | k, c & k, +c, -c
    c < k, c <= k, c > k, c >= k, c <= c, c & k < c
    c += k;; k -= Counter(xs);; return c, k
    c |= k;; k &= Counter(xs);; return c, k
    c.update(k);; c.update(xs);; k.subtract(d);; k.subtract(xs);; return c, k
    g = Counter();; g[i] += 1;; del g[j];; return g
""")

ITERTOOLS = lines("""
    list(zip(*m)), [list(column) for column in zip(*m[::-1])], list(zip(xs, *m))
    list(zip(*m, strict=True))
    x, y = zip(*ps);; return x, y
    list(zip(xs, ys, strict=p))
    list(it.zip_longest(*m)), list(it.zip_longest(*m, fillvalue=a)), list(it.zip_longest(m, xs))
    list(it.pairwise(xs)), list(it.chain(*m)), list(it.chain.from_iterable(m))
    list(it.chain.from_iterable(ps)), list(it.chain.from_iterable([x, a] for x in xs))
    list(it.repeat(a, i)), list(it.compress(xs, ys))
    list(it.islice(xs, i)), list(it.islice(xs, None))
    list(it.islice(xs, i, j)), list(it.islice(xs, i, None))
    list(it.islice(xs, n, None, i))
    list(it.islice(xs, maybe)), list(it.islice(xs, maybe, j)), list(it.islice(xs, 1, 5, maybe))
    list(it.permutations(xs[:4], maybe)), list(it.permutations(xs[:3], None)), math.perm(n, maybe)
    zs = [*range(5)];; bisect.insort(zs, i, 0, maybe);; return zs
    bisect.bisect_left([*range(5)], i, 0, maybe), bisect.bisect([*range(5)], i, hi=maybe)
    [maybe, i] < [maybe, j], (maybe, i) <= (maybe, j), sorted([(maybe, x) for x in xs])
    [maybe] < [i]
    list(it.takewhile(lambda x: x < i, xs)), list(it.dropwhile(lambda x: x % 2, xs))
    list(it.filterfalse(lambda x: x < i, xs)), list(it.filterfalse(None, xs))
    [(key, list(group)) for key, group in it.groupby(xs)]
    [(key, sum(group)) for key, group in it.groupby(xs, key=lambda x: x > 0)]
    list(it.accumulate(xs)), list(it.accumulate(xs, initial=a)), list(it.accumulate(xs, max))
    list(it.accumulate(xs, operator.mul, initial=a)), list(it.accumulate(m, operator.add))
    functools.reduce(operator.xor, xs), functools.reduce(math.gcd, xs)
    functools.reduce(lambda x, y: x * 10 + y, xs, a), functools.reduce(operator.add, m, [])
    functools.reduce(operator.or_, [set(r) for r in m], set())
    list(it.product(*m)), list(it.product(*m[:2], repeat=n % 3))
    list(it.product(xs[:2], repeat=i))
    list(it.permutations(xs[:4]))
    [x * y for x, y in it.combinations(xs, 2)], [sum(z) for z in it.combinations(xs, n)]
""") + [
    repeated("list(zip({}))", "xs ys ps", range(1, 9)),
    repeated("list(zip({}, strict=False))", "xs ys ps", range(1, 9)),
    repeated("list(it.zip_longest({}))", "xs ys ps", range(1, 5)),
    repeated("list(it.zip_longest({}, fillvalue=a))", "xs ys", range(1, 5)),
    repeated("len(list(it.chain({})))", "xs", [0]),
    repeated("list(it.chain({}))", "xs ys d", range(1, 9)),
    repeated("list(it.product({}))", "xs[:2] ps[:2]", range(1, 7)),
    repeated("list(it.starmap(lambda *given: given[-1], zip({})))", "xs ys", range(1, 6)),
    ", ".join(f"list(it.product(xs[:3], repeat={count}))" for count in range(5)),
]
for _name in ("combinations", "combinations_with_replacement", "permutations"):
    ITERTOOLS.append(f"list(it.{_name}(xs[:4], i))")
    ITERTOOLS.append(", ".join(f"list(it.{_name}(xs[:4], {count}))" for count in range(5)))
if hasattr(itertools, "batched"):
    ITERTOOLS.append("list(it.batched(xs, i))")

AGREEING = [
    *(*INTEGERS, *COMPARISONS, *SEQUENCES, *LIST_CHANGES, *DEQUES),
    *(*HEAPS, *SETS, *DICTS, *COUNTERS, *ITERTOOLS),
]

# Python's answer to these depends on sharing, on a set's order, or on when an iterator runs.
# Each must give that answer or be refused.
DELICATE = lines("""
    w = deque(xs);; for x in w: w.pop();; return w
    z = it.chain.from_iterable(m);; m[0].append(1);; return list(z)
    z = zip(*m);; m[0].insert(0, 1);; return list(z)
    [list(group) for _, group in [both for both in it.groupby(xs)]]
    [list(both[1]) + list(both[1]) for both in it.groupby(xs)]
    s.pop()
    list(deque(xs, maxlen=2))
    list(deque(xs, 2))
    d.keys() == e.keys(), d.items() == dict(reversed(d.items())).items()
    d.values() == d.values()
    iter(xs) == iter(xs)
    d.keys() <= e.keys()
    d.values() & s
    xs.popleft()
    deque(xs).pop(0)
    d | OrderedDict(e)
    c | d
    c |= d;; return c
    [c] == [+c]
    {0: c} == {0: +c}
    [OrderedDict(d)] == [OrderedDict(reversed(d.items()))]
    list(Counter(s))
    list(dict.fromkeys(s))
    list(it.chain(s, t))
    list(it.combinations(s, 2))
    list(it.chain.from_iterable([s, t]))
    zs = list(s);; heapq.heapify(zs);; return zs
    heapq.nlargest(2, s, key=abs)
    functools.reduce(operator.sub, s, 0)
    deque(s).popleft()
    g = {};; for x in s: g.update({x: 1});; return g
    g = Counter();; for x in s: g.update([x]);; return list(g)
    g = Counter();; for x in s: g += Counter([x]);; return list(g)
    g = {};; g.setdefault(i, xs).append(1);; return g, xs
    g = {};; r = g.setdefault(i, []);; r.append(1);; return g
    g = {};; g.setdefault(i, xs);; xs.append(1);; return g
    g = {0: xs};; g.get(0, []).append(1);; return g
    g = {0: xs};; g.pop(0).append(1);; return xs
    g = {};; g.pop(0, xs).append(1);; return xs
    g = {0: xs};; g.popitem()[1].append(1);; return xs
    g = dict.fromkeys([0, 1], xs);; g[0].append(1);; return g
    g = {0: xs};; h = g | {};; h[0].append(1);; return g
    g = {};; g.update({0: xs});; g[0].append(1);; return xs
    g = {0: xs};; h = g.copy();; h[0].append(1);; return g
    r = copy.copy(m);; r[0].append(1);; return m
    r = copy.deepcopy(m);; r[0].append(1);; return m, r
    r = copy.deepcopy([xs] * 2);; r[0].append(1);; return r, xs
    r = copy.deepcopy([xs, xs]);; r[0].append(1);; return r
    r = functools.reduce(lambda x, y: y, m, []);; r.append(1);; return m
    r = functools.reduce(lambda x, y: y, m);; r.append(1);; return m
    r = list(it.accumulate(m, lambda x, y: x));; r[0].append(1);; return r
    r = list(it.starmap(lambda x, y: x, zip(m, m)));; r[0].append(1);; return m
    r = list(it.repeat(xs, 2));; r[0].append(1);; return r
    r = list(it.chain(m, m));; r[0].append(1);; return r
    r = list(it.chain.from_iterable([m]));; r[0].append(1);; return m
    r = list(it.pairwise(m));; r[0][1].append(1);; return r
    r = list(it.product(m, xs));; r[0][0].append(1);; return r
    r = list(zip(*[m for _ in xs]));; r[0][0].append(1);; return r
    r = heapq.nlargest(1, m);; r[0].append(1);; return m
    heapq.heappush(m, xs);; heapq.heappop(m).append(1);; return xs
    heapq.heappushpop(m, xs).append(1);; return xs, m
    heapq.heapreplace(m, m[0]).append(1);; return m
    w = deque([xs]);; w.popleft().append(1);; return xs
    u = s;; u |= t;; return s
    u = c;; u += k;; return c
    u = s | t;; u.add(9);; return s
    u = s.union(t);; s.add(9);; return u
    z = it.chain(xs, ys);; xs.append(1);; return list(z)
    z = it.pairwise(xs);; return list(z), list(z)
    z = iter(xs);; return list(it.islice(z, 2)), list(z)
    z = iter(xs);; return list(zip(z, z))
    z = c.elements();; c[i] += 1;; return list(z)
    z = it.takewhile(lambda x: x < i, xs);; i = 9;; return list(z)
    for x in it.takewhile(lambda y: y not in s, xs): s.add(x);; return s
    key = functools.cmp_to_key(lambda x, y: (x - y) * i);; i = -i;; return sorted(xs, key=key)
    [list(group) for _, group in list(it.groupby(xs))]
    [list(group) + list(group) for _, group in it.groupby(xs)]
    z = it.groupby(xs);; x, y = next(z), next(z);; return list(x[1])
    list(it.accumulate(xs, initial=maybe))
    len(iter(xs))
    sum(xs, p)
    z = it.chain.from_iterable(m);; m[0].append(1);; return list(z)
    z = zip(*m);; m[0].insert(0, 1);; return list(z)
    [list(group) for _, group in [both for both in it.groupby(xs)]]
    [list(both[1]) + list(both[1]) for both in it.groupby(xs)]
    w = deque(xs);; for x in w: w.pop();; return w
    deque(xs)[1:]
""")
