"""Random programs that press on the compiler: loops, joins, closures made in loops, lazy bindings,
and now and then an operand of the wrong kind or a malformed part. They need not end."""

import itertools
import random

from numex_dsl.core import nodes as n
from numex_dsl.core.spans import Source, Span

SOURCE = Source("<wild>", "")
NAMES = ["a", "b", "x", "type", "goto", "t", "if", "1 2"]
INT, BOOL, LIST = "int", "bool", "list"


def wild_program(seed):
    rng = random.Random(seed)
    writer = _Writer(rng, mistakes=rng.choice([0, 0, 0.003, 0.03]))
    return writer.expression(writer.type(), {}, rng.randint(2, 7))


class _Writer:
    """A function's type is (parameter types..., result type). A scope maps names to types."""

    def __init__(self, rng, mistakes):
        self.rng, self.mistakes, self.places = rng, mistakes, itertools.count()

    def make(self, form, *operands):
        place = next(self.places)  # Each node has a span of its own.
        return form(*operands, span=Span(SOURCE, place, place))

    def type(self):
        return self.rng.choice([INT, INT, INT, INT, BOOL, LIST, LIST, (INT, INT), (INT, INT, INT)])

    def name(self):
        return self.rng.choice(NAMES) if self.rng.random() < 0.3 else f"v{next(self.places)}"

    def expression(self, type, scope, depth, tail=()):
        """`tail` has the names of the functions that give this expression's own result."""
        rng, make = self.rng, self.make
        if rng.random() < self.mistakes:
            return self.mistake(scope, depth)
        jumps = [name for name in tail if isinstance(scope[name], tuple)]
        if jumps and rng.random() < (0.8 if depth <= 0 else 0.2):
            return self.call(rng.choice(jumps), scope, depth)
        if depth <= 0:
            return self.leaf(type, scope)

        def part(type, tail=()):
            return self.expression(type, scope, depth - rng.choice([1, 1, 2, 3]), tail)

        choice = rng.randrange(14)
        if choice == 0:
            return make(n.Cnd, part(BOOL), part(type, tail), part(type, tail))
        if choice == 1:
            return make(n.IfLeq, part(INT), part(INT), part(type, tail), part(type, tail))
        if choice == 2:
            return make(n.IfNZero, part(INT), part(type, tail), part(type, tail))
        if choice == 3:
            name, bound = self.name(), self.type()
            body = self.expression(type, scope | {name: bound}, depth - 1, tail)
            return make(n.With, name, part(bound), body)
        if choice == 4:
            return self.join(type, scope, depth, tail)
        if choice in (5, 6):
            return self.loop(type, scope, depth, tail)
        if choice == 7:
            return self.letrec(type, scope, depth, tail)
        if choice in (8, 9):
            fitting = [s for s, t in scope.items() if isinstance(t, tuple) and t[-1] == type]
            if fitting:
                return self.call(rng.choice(fitting), scope, depth)
        if choice == 10:
            argument = self.type()
            function = (argument, *type) if isinstance(type, tuple) else (argument, type)
            return make(n.Apply, part(function), part(argument))
        return self.primitive(type, scope, depth, part)

    def leaf(self, type, scope):
        rng, make = self.rng, self.make
        fitting = [name for name, bound in scope.items() if bound == type]
        if fitting and rng.random() < 0.8:
            return make(n.Var, rng.choice(fitting[-3:]))
        if type == INT:
            return make(n.Num, rng.choice([0, 1, 1, 2, 3, 5, -1, -7, 2**70]))
        if type == BOOL:
            return make(n.Bool, rng.random() < 0.5)
        if type == LIST:
            return make(n.APair, self.leaf(INT, scope), make(n.Munit))
        return self.function(type, scope, 0)

    def primitive(self, type, scope, depth, part):
        rng, make = self.rng, self.make
        choice = rng.randrange(8)
        if isinstance(type, tuple):
            return self.function(type, scope, depth - 1)
        if choice == 0:  # Through data, after which the compiler knows nothing of it.
            return make(n.First, make(n.APair, part(type), part(self.type())))
        if choice == 1 and rng.random() < 0.5:
            return make(
                n.Extract, make(n.Queue, part(INT), make(n.Queue, part(type), make(n.Munit)))
            )
        if choice == 1:
            return make(n.Value, "k", make(n.Record, make(n.Key, "k", part(type)), make(n.Munit)))
        if type == LIST:
            return (
                make(n.APair, part(INT), part(LIST)) if choice > 2 else make(n.Second, part(LIST))
            )
        if choice == 2:
            return make(n.Neg, part(type))
        if type == BOOL:
            form = rng.choice([n.AndAlso, n.OrElse, n.IsEq, n.IsLs, n.IsMunit, n.IsNumexList])
            if issubclass(form, n.Unary):
                return make(form, part(self.type()))
            kinds = {n.IsEq: [INT, INT, BOOL], n.IsLs: [INT]}.get(form, [BOOL])
            return make(form, part(rng.choice(kinds)), part(rng.choice(kinds)))
        if choice == 3:
            a, b = self.leaf(INT, scope), self.leaf(INT, scope)
            factors = rng.sample([make(n.Div, a, b), b], 2)
            return make(n.Minus, a, make(n.Mult, *factors))
        if choice == 4:
            return make(n.First, part(LIST))
        return make(rng.choice([n.Plus, n.Plus, n.Minus, n.Mult, n.Div]), part(INT), part(INT))

    def lams(self, own_name, names, body):
        for position, name in reversed(list(enumerate(names))):
            body = self.make(n.Lam, None if position else own_name, name, body)
        return body

    def function(self, type, scope, depth, tail=()):
        names = [self.name() for _ in type[:-1]]
        inner = scope | dict(zip(names, type, strict=False))
        if self.rng.random() < 0.05:
            constant = [("c", self.expression(INT, {}, 1))]
            body = self.expression(type[-1], dict(zip(names, type, strict=False)) | {"c": INT}, 1)
            return self.make(n.Closure, constant, self.lams(None, names, body))
        return self.lams(None, names, self.expression(type[-1], inner, depth, tail))

    def call(self, name, scope, depth):
        """A function named `loop...` counts down, so its first argument is small."""
        result = self.make(n.Var, name)
        for position, type in enumerate(scope[name][:-1]):
            argument = self.expression(type, scope, min(depth - 2, 2))
            if position == 0 and f"{name} turns" in scope:
                argument = self.make(
                    n.Minus, self.make(n.Var, f"{name} turns"), self.make(n.Num, 1)
                )
            elif position == 0 and name.startswith("loop"):
                argument = self.make(n.Num, self.rng.randint(0, 3))
            result = self.make(n.Apply, result, argument)
        return result

    def join(self, type, scope, depth, tail):
        name = f"join{next(self.places)}"
        signature = (*[self.type() for _ in range(self.rng.randint(1, 2))], type)
        function = self.function(signature, scope, depth - 1, tail)
        body = self.expression(type, scope | {name: signature}, depth - 1, (*tail, name))
        return self.make(n.With, name, function, body)

    def loop(self, type, scope, depth, tail):
        rng, make, name = self.rng, self.make, f"loop{next(self.places)}"
        state = {self.name(): self.type() for _ in range(rng.randint(0, 2))} | {self.name(): type}
        outer = scope | {name: (INT, *state.values(), type)}
        inner = outer | {f"{name} turns": INT} | state
        body = make(
            n.IfLeq,
            make(n.Var, f"{name} turns"),
            make(n.Num, 0),
            self.expression(type, scope | state, depth - 2, tail),
            self.expression(type, inner, depth - 1, (*tail, name, name)),
        )
        names = [f"{name} turns", *state]
        use = self.call(name, outer, depth)
        if rng.random() < 0.3:
            use = self.expression(type, outer, depth - 2, (*tail, name))
        if rng.random() < 0.5:
            return make(n.With, name, self.lams(name, names, body), use)
        return make(n.Letrec, ((name, self.lams(None, names, body)),), use)

    def letrec(self, type, scope, depth, tail):
        rng = self.rng
        own = {
            self.name(): rng.choice([self.type(), (INT, type)]) for _ in range(rng.randint(1, 3))
        }
        bindings = []
        for name, bound in own.items():
            seen = {s: t for s, t in scope.items() if s not in own}
            seen |= {s: t for s, t in own.items() if rng.random() < (0.15 if s == name else 0.5)}
            bindings.append((name, self.expression(bound, seen, depth - 2)))
        body = self.expression(type, scope | own, depth - 1, tail)
        return self.make(n.Letrec, tuple(bindings), body)

    def mistake(self, scope, depth):
        make, choice = self.make, self.rng.randrange(12)
        if choice == 0:
            return self.rng.choice([1, None, "text", 2.5, (1, 2, 3)])
        if choice == 1:
            return make(self.rng.choice([n.Var, n.Num, n.Bool]), "nowhere")
        if choice == 2:
            return make(n.Lam, None, 3, make(n.Munit))
        if choice == 3:
            return make(n.Closure, (), make(n.Num, 1))
        if choice == 4:
            return make(n.Munit)
        return self.expression(self.type(), scope, depth - 1)
