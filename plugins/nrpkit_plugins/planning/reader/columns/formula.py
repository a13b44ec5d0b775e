"""Arithmetic over columns. It is parsed here, and never run as code."""

import operator
import re
from collections.abc import Callable
from fractions import Fraction

from nrpkit.toolkit import quoted
from nrpkit_plugins.planning.reader.options import FORMULA
from nrpkit_plugins.planning.reader.questions import Option, Refusal, number_in, wrong

_LONGEST = 1000
_DEEPEST = 30
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<sign>[-+*/×÷(),])
        | \[([^\]]+)\] | `([^`]+)` | "([^"]+)" | '([^']+)'  # A heading in brackets or quotes.
        | (?P<bare>[^-+*/×÷(),\[\]`"']+)                    # A number, or a heading without signs.
    )""",
    re.VERBOSE,
)
_OPERATIONS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "min": min,
    "max": max,
}


class Column(str):
    """A heading, as the formula spells it."""


class Formula:
    """Numbers and headings with + - * /, brackets, min and max. A heading that holds any of these goes in [ ].

    `steps` is the formula in postfix order.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        if len(text) > _LONGEST:
            raise self._error(f"is longer than {_LONGEST:,} characters")

        # In reverse, so that the next token is popped from the end.
        self._tokens = self._split(text.strip().removeprefix("="))[::-1]
        self.steps: list[Fraction | str] = []
        self._sum(0)
        if self._tokens:
            raise self._error(f"has {quoted(self._tokens[-1])} where it should end")

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(step for step in self.steps if isinstance(step, Column)))

    def value(self, cells: Callable[[str], Fraction]) -> Fraction:
        """Work it out for one row. Raises ZeroDivisionError."""
        stack: list[Fraction] = []
        for step in self.steps:
            if isinstance(step, Column):
                stack.append(cells(step))
            elif isinstance(step, str):
                right = stack.pop()
                left = stack.pop()
                stack.append(_OPERATIONS[step](left, right))
            else:
                stack.append(step)
        return stack[0]

    def _split(self, text: str) -> list[Fraction | str]:
        tokens: list[Fraction | str] = []
        at = 0
        while at < len(text):
            found = _TOKEN.match(text, at)
            if found is None:
                raise self._error("has a bracket or a quote that is not closed")
            at = found.end()
            word = found[found.lastindex or 0].strip()
            if found["sign"]:
                tokens.append({"×": "*", "÷": "/"}.get(word, word))
            elif found["bare"] and re.fullmatch(r"\d+\.?\d*|\.\d+", word, re.ASCII):
                tokens.append(Fraction(number_in(FORMULA, word, "A number in ")))
            elif word:
                tokens.append(Column(word))
        return tokens

    def _take(self, *signs: str) -> str | None:
        """Consume the next token if it is one of these signs."""
        if self._sign_is_next() and self._tokens[-1] in signs:
            return str(self._tokens.pop())
        return None

    def _sign_is_next(self) -> bool:
        # A Column is a str too, and may be spelt like a sign.
        return bool(self._tokens) and type(self._tokens[-1]) is str

    def _sum(self, depth: int) -> None:
        self._product(depth)
        while sign := self._take("+", "-"):
            self._product(depth)
            self.steps.append(sign)

    def _product(self, depth: int) -> None:
        self._term(depth)
        while sign := self._take("*", "/"):
            self._term(depth)
            self.steps.append(sign)

    def _term(self, depth: int) -> None:
        if depth > _DEEPEST:
            raise self._error(f"is nested more than {_DEEPEST} deep")
        if self._take("-"):
            self._term(depth + 1)
            self.steps += [Fraction(-1), "*"]
        elif self._take("("):
            self._sum(depth + 1)
            self._close()
        else:
            self._operand(depth)

    def _operand(self, depth: int) -> None:
        if not self._tokens or self._sign_is_next():
            raise self._error("lacks a number or a column after one of its signs")
        token = self._tokens.pop()
        if isinstance(token, Column) and self._take("("):
            self._call(token.lower(), depth + 1)
        else:
            self.steps.append(token)

    def _call(self, name: str, depth: int) -> None:
        if name not in ("min", "max"):
            raise self._error(f"calls {quoted(name)}, but only min and max exist")
        self._sum(depth)
        while self._take(","):
            self._sum(depth)
            self.steps.append(name)
        self._close()

    def _close(self) -> None:
        if not self._take(")"):
            raise self._error("lacks a closing bracket")

    def _error(self, cause: str) -> Refusal:
        cause = f"{FORMULA} {quoted(self._text)} {cause}."
        example = Option(FORMULA.key, "2 * Sales + [Cost saved (k)]")
        return wrong(FORMULA, cause, detail=f"Write it as in {example}")
