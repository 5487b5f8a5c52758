"""The words of a gmsh .geo script."""

import re
from dataclasses import dataclass

from meshes.mesh import MeshError

_TOKEN = re.compile(
    r"""(?P<blank>\s+|//[^\n]*|/\*.*?\*/)
    |(?P<text>"[^"\n]*"|'[^'\n]*')
    |(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
    |(?P<word>[A-Za-z_]\w*)
    |(?P<sign>\+\+|--|&&|\|\||[-+*/=!<>]=|[-+*/%^=!<>?:;,.~\#()\[\]{}])
    |(?P<other>.)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True)
class Token:
    """A word, a number, a sign or a text in quotes."""

    kind: str
    text: str
    line: int

    def refuse(self, why: str) -> MeshError:
        return MeshError(f"line {self.line}: `{self.text[:60]}` {why}")


def tokens_of(script: str, line: int = 1) -> list[Token]:
    """Return the tokens of a script that starts on a line, without its comments."""
    tokens = []
    for match in _TOKEN.finditer(script):
        token = Token(match.lastgroup or "", match[0], line)
        if token.kind == "other":
            raise token.refuse("is not part of gmsh's language; use plain letters and quotes")
        if token.kind != "blank":
            tokens.append(token)
        line += token.text.count("\n")
    return tokens


def texts_of(tokens: list[Token]) -> list[str]:
    """Return the tokens' texts, and enough empty ones to look ahead and back from any."""
    return [*(token.text for token in tokens), *[""] * 8]


def after_brackets(texts: list[str], at: int) -> int:
    """Return where the brackets that open at `at` have closed, or `at` if none open there."""
    if texts[at] not in CLOSING:
        return at
    depth = 0
    for end in range(at, len(texts)):
        depth += (texts[end] == texts[at]) - (texts[end] == CLOSING[texts[at]])
        if not depth:
            return end + 1
    return texts.index("")


def next_of(texts: list[str], at: int, *signs: str) -> int:
    """Return where the next of some signs stands outside brackets, or where the script ends."""
    while texts[at] and texts[at] not in signs:
        at = max(after_brackets(texts, at), at + 1)
    return at
