"""Regular expressions, as far as they mean the same in Python."""

import re
import warnings

from numex_dsl.racket.data import Regexp, Wording, describe, make_list
from numex_dsl.racket.evaluator import Call
from numex_dsl.racket.primitives.table import primitive, register
from numex_dsl.racket.primitives.text import string
from numex_dsl.racket.unknown_names import unsupported


@primitive("regexp pregexp")
def _regexp(call: Call, pattern: object) -> Regexp:
    made = Regexp(f'{"#px" if call.name == "pregexp" else "#rx"}"{string(call, pattern)}"')
    _compiled(call, made)
    return made


def _compiled(call: Call, value: object) -> re.Pattern[str]:
    """Only the patterns that cannot backtrack for ever."""
    regexp = (
        Regexp(f'#rx"{value}"')
        if isinstance(value, str)
        else call.expect(value, Regexp, "a regexp")
    )
    pattern = regexp.text[4:-1]
    differs = r"\\[^dDsSwWbB\W]|\[:"
    if regexp.text.startswith("#rx"):
        differs = r"\\[a-zA-Z0-9]|\{|\[[^]]*\\"
    repeats = len(re.findall(r"(?<!\\)[*+?{|]", pattern))
    if repeats <= 8 and not re.search(rf"{differs}|(?<!\\)\)[*+{{]|\(\?(?!i?:)|[*+?]\+", pattern):
        # Python's $ also matches before a last newline.
        exact = re.sub(r"\\.|\[\^?\]?[^]]*\]|\$", lambda x: r"\Z" if x[0] == "$" else x[0], pattern)
        try:
            with warnings.catch_warnings(action="error"):
                return re.compile(exact, re.DOTALL | re.ASCII)
        except (re.error, FutureWarning, OverflowError, RecursionError):
            pass
    raise unsupported(f"the regexp {describe(regexp)}", call.span)


@primitive("regexp-match?")
def matches(call: Call, regexp: object, text: object) -> bool:
    if (
        isinstance(text, Wording)
        and isinstance(regexp, Regexp)
        and regexp.text[4:-1] in ("", ".", ".*", ".+")
    ):
        return True  # Any message will do.
    return _match(call, regexp, text) is not False


@primitive("regexp-match")
def _match(call: Call, regexp: object, text: object) -> object:
    found = _compiled(call, regexp).search(string(call, text))
    return found is not None and make_list(
        False if x is None else x for x in (found[0], *found.groups())
    )


@primitive("regexp-replace regexp-replace* regexp-split regexp-match*")
def _everywhere(call: Call, regexp: object, text: object, *more: object) -> object:
    pattern, subject = _compiled(call, regexp), string(call, text)
    found = list(pattern.finditer(subject))
    is_plain = all(isinstance(x, str) and not re.search(r"[&\\]", x) for x in more)
    if len(more) != ("replace" in call.name) or not is_plain or not all(x[0] for x in found):
        raise call.cannot("on these operands")
    if more:
        call.spend(len(found) * len(filler := string(call, more[0])) // 8)
        return pattern.sub(filler, subject, count=not call.name.endswith("*"))
    if call.name == "regexp-split":
        return make_list(pattern.split(subject)[:: pattern.groups + 1])
    return make_list(x[0] for x in found)


register(
    {
        "regexp?": lambda _, value: isinstance(value, Regexp),
        "regexp-quote": lambda call, s: re.sub(r"[][\\.*+?|(){}^$]", r"\\\g<0>", string(call, s)),
    }
)
