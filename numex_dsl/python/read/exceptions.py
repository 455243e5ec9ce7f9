"""`raise` and `assert`. Their messages are the only strings that may hold run-time values."""

from __future__ import annotations

import ast
import re
from string import Formatter

from numex_dsl.builders.places import unsupported
from numex_dsl.builders.raising import Hole, Text
from numex_dsl.python import ir
from numex_dsl.python.read.calls import Calls

Pieces = list[str | Hole]
_PERCENT_FIELD = re.compile(r"%([0-9]*)([dirs])")


def is_text(node: ast.expr) -> bool:
    match node:
        case ast.Constant(str()) | ast.JoinedStr() | ast.Call(ast.Name("str" | "repr"), [_]):
            return True
        case ast.Call(ast.Attribute(ast.Constant(str()), "format")):
            return True
        case ast.BinOp(left, ast.Add() | ast.Mod(), _):
            return is_text(left)
    return False


class Exceptions(Calls):
    def _Raise(self, node: ast.Raise) -> ir.Expr:
        call = node.exc if isinstance(node.exc, ast.Call) else None
        match node.exc and self.value(call.func if call else node.exc):
            case ir.Static(type() as cls) if issubclass(cls, BaseException):
                if not (call and call.keywords):
                    return self._raising(cls, call.args if call else [])
            case ir.Refused(failure):
                raise failure
        raise unsupported("`raise` needs an exception's class", 'write raise ValueError("...")')

    def _Assert(self, node: ast.Assert) -> ir.Expr:
        if not __debug__:  # As under `python -O`.
            return ir.Seq([])
        failure = self._raising(AssertionError, [node.msg] if node.msg else [])
        return ir.If(self.condition(node.test), ir.Seq([]), failure)

    def _raising(self, cls: type[BaseException], arguments: list[ast.expr]) -> ir.Expr:
        values: list[ir.Expr] = []
        templates = [
            Text((*self._pieces(argument, values),))
            if is_text(argument)
            else self._hole(argument, values)
            for argument in arguments
        ]
        return ir.Raise(cls, tuple(templates), values)

    def _hole(self, node: ast.expr, values: list[ir.Expr], *style: str) -> Hole:
        values.append(self.value(node))
        return Hole(len(values) - 1, *style)

    def _pieces(self, node: ast.expr, values: list[ir.Expr]) -> Pieces:
        match node:
            case ast.Constant(str(text)):
                return [text]
            case ast.JoinedStr(parts):
                return [piece for part in parts for piece in self._pieces(part, values)]
            case ast.FormattedValue(value, conversion, None | ast.JoinedStr([] | [ast.Constant()])):
                style = "".join(map(str, self._pieces(node.format_spec or ast.JoinedStr([]), [])))
                return [self._hole(value, values, chr(conversion) if conversion > 0 else "", style)]
            case ast.BinOp(left, ast.Add(), right):
                return self._pieces(left, values) + self._pieces(right, values)
            case ast.Call(ast.Name("str" | "repr" as name), [value]):
                return [self._hole(value, values, name[0])]
            case ast.BinOp(ast.Constant(str(text)), ast.Mod(), given):
                braced = text.replace("{", "{{").replace("}", "}}")
                fields = _PERCENT_FIELD.sub(_as_format_field, braced).replace("%%", "%")
                arguments = given.elts if isinstance(given, ast.Tuple) else [given]
                return self._formatted(fields, arguments, [], values)
            case ast.Call(ast.Attribute(ast.Constant(str(text)), "format"), arguments, keywords):
                return self._formatted(text, arguments, keywords, values)
            case ast.Name() | ast.Attribute():
                return [self._hole(node, values)]
        raise _unclear()

    def _formatted(
        self, text: str, given: list[ast.expr], keywords: list[ast.keyword], values: list[ir.Expr]
    ) -> Pieces:
        named = {str(i): x for i, x in enumerate(given)} | {str(k.arg): k.value for k in keywords}
        pieces: Pieces = []
        for literal, name, style, conversion in Formatter().parse(text):
            pieces.append(literal)
            if name is not None:
                count = sum(isinstance(piece, Hole) for piece in pieces)
                if (name or str(count)) not in named:
                    raise _unclear()
                argument = named[name or str(count)]
                pieces.append(self._hole(argument, values, conversion or "", style or ""))
        return pieces


def _as_format_field(found: re.Match[str]) -> str:
    width, letter = found.groups()
    return f"{{:{width}d}}" if letter in "di" else f"{{!{letter}:>{width}}}"


def _unclear() -> Exception:
    return unsupported("this message cannot be put together", "write it as one f-string")
