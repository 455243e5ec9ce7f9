"""The rule that each kind of fault breaks, and who lays it down, in the words of the report."""

import re

from numex_dsl.core.spelling import current_edition
from numex_dsl.grading.situations import Situation

RAISING = "An error is raised, as by Racket's `error`."

_MEANING = {
    "num": "(num n) evaluates to itself, for an integer of any size.",
    "bool": "(bool b) evaluates to itself.",
    "munit": "(munit) evaluates to itself.",
    "var": "(var s) gives the value of the innermost binding of s.",
    "plus": "(plus a b) runs both operands and gives their exact sum.",
    "minus": "(minus a b) runs both operands and gives a less b, exactly.",
    "mult": "(mult a b) runs both operands and gives their exact product.",
    "div": "(div a b) runs both operands and gives their quotient, truncated toward zero.",
    "neg": "(neg a) runs a and gives minus a number, or the opposite of a boolean.",
    "andalso": "(andalso a b) is false if a is, and then b does not run. Otherwise it is b.",
    "orelse": "(orelse a b) is true if a is, and then b does not run. Otherwise it is b.",
    "iseq": "(iseq a b) compares numbers and booleans by value. No number equals a boolean.",
    "isls": "(isls a b) runs two numbers and gives whether a < b, as a boolean.",
    "isgt": "(isgt a b) runs two numbers and gives whether a > b, as a boolean.",
    "cnd": "(cnd c a b) runs c, then only a if it is true and only b if it is false.",
    "ifnzero": "(ifnzero n a b) runs n, then only a if it is not 0 and only b if it is.",
    "ifleq": "(ifleq m n a b) runs m and n, then only a if m <= n and only b if not.",
    "with": "(with s a body) runs a, and binds s to its value in body only.",
    "lam": "(lam name s body) gives a closure, and runs nothing.",
    "apply": "(apply f a) runs f and a in the caller's scope, then the body with a's value bound.",
    "closure": "A closure is a value: it evaluates to itself, and can be applied.",
    "letrec": "letrec binds each name to the value of its expression, and then runs its body.",
    "apair": "(apair a b) runs both operands and holds their values.",
    "1st": "(1st p) runs p and gives its first half.",
    "2nd": "(2nd p) runs p and gives its second half.",
    "ismunit": "(ismunit a) runs a, which may be any value, and gives whether it is munit.",
    "isnumexlist": "(isnumexlist a) runs a and gives whether it is munit, or pairs ending in it.",
    "key": "(key s a) runs a and holds its value.",
    "record": "(record k r) runs both operands and holds their values.",
    "value": "(value s r) runs r and gives its outermost field s, or munit if it has none.",
    "queue": "(queue a q) runs both operands and gives q with a as its newest element.",
    "enqueue": "(enqueue a q) runs both operands and adds a at the outside, as the newest.",
    "extract": "(extract q) runs q and gives its oldest element, which is the innermost.",
    "dequeue": "(dequeue q) runs q and drops its innermost element. The last leaves munit.",
    "ifmunit": "(ifmunit a b c) builds a program that runs b if a gives munit, and else c.",
    "ifneq": "(ifneq a b c d) builds a program that runs c if a and b differ by iseq, and else d. "
    "It runs a and b once, and captures no name but _x and _y.",
    "ifeq": "(ifeq a b c d) builds a program that runs c if the integers a and b are equal, and "
    "else d. It runs a and b once, and captures no name but _x and _y.",
    "numex-map": "numex-map f xs gives the results f(x), in order.",
    "numex-mapAddN": "numex-mapAddN n xs gives the elements with n added to each, in order.",
    "mupl-filter": "mupl-filter f xs gives the elements x for which f(x) is not 0, in order.",
    "with*": "with* builds a program that binds in order, each binding seeing the earlier ones.",
    "racketlist->numexlist": "racketlist->numexlist keeps the elements as they are, in order.",
    "numexlist->racketlist": "numexlist->racketlist keeps the elements as they are, in order.",
    "numex-filter": "numex-filter f xs gives the results f(x) that are not 0, in order.",
    "numex-all-gt": "numex-all-gt i xs gives the elements greater than i, in order, 0 included.",
    "numex-fold": "numex-fold f seed xs folds from the right: f x1 (f x2 (... seed)).",
    "numex-concat": "numex-concat xs ys gives the elements of xs, then those of ys.",
    "numex-bind": "numex-bind f xs gives the lists f(x), appended in order.",
}

# Where an edition without booleans means something else, by its own name for the form.
_WITHOUT_BOOLEANS = {
    "neg": "(neg a) runs a and gives minus that number.",
    "islthan": "(islthan a b) runs two numbers and gives (int 1) if a < b, and else (int 0).",
    "isgreater": "(isgreater a b) runs two numbers and gives (int 1) if a > b, and else (int 0).",
    "ismunit isaunit": "(ismunit a) runs a and gives (int 1) if it is munit, and else (int 0).",
    "ifzero": "(ifzero n a b) runs n, then only a if it is 0 and only b if it is not.",
    "ifgthan ifgreater": "(ifleq m n a b) runs m and n, then only a if m > n and only b if not.",
}

_CHECKS = {
    "plus minus mult div isls isgt ifleq ifnzero": "Arithmetic and comparisons need numbers.",
    "andalso orelse cnd": "A condition must be a boolean, and so must each operand of andalso "
    "and orelse that runs.",
    "neg": "neg needs a number or a boolean.",
    "apply": "Only a closure can be applied.",
    "1st 2nd": "1st and 2nd need a pair.",
    "record": "record needs a key, then a record or munit.",
    "value": "value needs a record, and munit is none.",
    "queue": "queue needs a queue or munit as its second operand.",
    "enqueue extract dequeue": "enqueue, extract and dequeue need a queue, and munit is none.",
}

_ASPECTS = {
    "unbound": "A variable with no binding is an error.",
    "division": "A zero divisor is an error.",
    "junk": "Running something that is no NUMEX expression is an error.",
    "unrun": "A malformed part of a program is an error only when it runs.",
    "twice": "The macro runs each of its first two operands just once.",
    "long": "Recursion may go to any depth.",
    "name": "In a function's body, and only there, its name is the function itself.",
    "closure": "A closure holds its lam and the environment in which that ran.",
    "scope": "Scope is lexical: a function sees the bindings where it was written, "
    "not those where it is called.",
}

_TYPING = {
    "num bool munit": 'Constants have the types "int", "bool" and "null".',
    "var": "A variable has the type of its innermost binding, and must have one.",
    "with": "with has the type of its body, in which its name has the type of its value.",
    "plus minus mult div": 'Arithmetic takes two operands of type "int", and gives "int".',
    "andalso orelse": 'andalso and orelse take two operands of type "bool", and give "bool".',
    "isls isgt": 'isls and isgt take two operands of type "int", and give "bool".',
    "neg": 'neg takes "int" or "bool", and gives the same.',
    "cnd": 'cnd takes a "bool" and two branches of one type, and gives that type.',
    "iseq": 'iseq takes two operands of one type, and gives "bool".',
    "tlam": "tlam has type (function T U), where U is the type of its body.",
    "apply": "apply takes a (function T U) and an argument of exactly type T, and gives U.",
    "apair": 'apair takes T, then (collection T) or "null", and gives (collection T).',
    "1st": "1st takes (collection T), and gives T.",
    "2nd": "2nd takes (collection T), and gives (collection T).",
    "ismunit": 'ismunit takes a collection or "null", and gives "bool".',
}


def _entry(table: dict[str, str], form: str, otherwise: str) -> str:
    return next((rule for forms, rule in table.items() if form in forms.split()), otherwise)


def authority(subject: str, situation: Situation) -> str:
    """Who asks for the rule. What only we would ask for is kept out by fairness.py."""
    if subject == "numex-filter" or situation.aspect in ("malformed", "unrun"):
        return "the course's test suites"
    if situation.aspect in ("junk", "unbound"):
        return "the starter file"
    return "the handout"


def rule(subject: str, situation: Situation) -> str:
    """In the spelling of the current edition."""
    edition, words = current_edition(), _rule(subject, situation)
    if edition.has_booleans:
        return words
    if subject.startswith("eval-exp") and situation.aspect == "meaning":
        words = _entry(_WITHOUT_BOOLEANS, edition.spell(situation.form), words)
    words = words.replace("a lam, with or letrec", "a lam or (with ...)")
    words = words.replace(" or a boolean", "").replace("NUMEX ", "")
    # "with" and "apply" are also English, so they are names only after a bracket.
    names = r"(?<=\()with |(?<![\w-])(?!with )[\w*>-]+"
    return re.sub(names, lambda x: x[0].replace(x[0].strip(), edition.spell(x[0].strip())), words)


def _rule(subject: str, situation: Situation) -> str:
    form, aspect, _ = situation
    if aspect == "state":
        return "A program's result does not depend on the programs that ran before it."
    if aspect == "eq?":
        return "Names with the same letters are one name, so compare them with equal?, not eq?."
    if subject == "infer-exp":
        return _entry(_TYPING, form, "Each form has the type that its rule gives.")
    if subject == "compute-free-vars":
        if aspect == "meaning":
            return "Every lam, nested ones too, becomes a fun-challenge. All else stays as it is."
        if aspect == "bound":
            return "freevars leaves out a name just where a lam, with or letrec binds it."
        return (
            "freevars is the set of the names that a function reads, in any operand, from outside."
        )
    if (subject, aspect) == ("eval-exp-c", "closure"):
        return (
            "A closure holds the bindings of its function's free names, and of no other name. "
            "A free name with no binding is an error only when it is read."
        )
    if (form, aspect) == ("letrec", "scope"):
        return (
            "letrec's scope is lexical: each binding sees the letrec's names and those around it, "
            "wherever it is used."
        )
    if aspect == "malformed":
        holds = "num holds an integer" if form == "num" else "bool holds #t or #f"
        return f"{holds}. Anything else is an error when it runs."
    if aspect == "checks":
        return _entry(_CHECKS, form, "An operand of the wrong kind is an error.")
    return _ASPECTS.get(aspect) or _MEANING[form]
