"""Plain text for the terminal. Nothing here reads markup, so users' text stays text."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

_SPELL_OUT = "weber-spell-out"
_SIGNS = {"−": "-", "–": "-", "—": "--", "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">="}
_SIGNS |= {"≈": "~", "≠": "!=", "∝": "~", "→": "->", "√": "sqrt", "∞": "inf", "⟨": "<", "⟩": ">"}
_SIGNS |= {"‘": "'", "’": "'", "“": '"', "”": '"', "⁻": "-"}


def spell_out_missing_symbols() -> None:
    """On a console that lacks γ, such as one in Windows-1252, print "gamma"."""
    codecs.register_error(_SPELL_OUT, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def print_table(rows: Sequence[Mapping[str, object]], *, headings: bool = True) -> None:
    cells = [list(rows[0])] * headings + [list(row.values()) for row in rows]
    lines = [[_as_printed(str(cell)) for cell in line] for line in cells]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  " + "   ".join(map(str.ljust, line, widths)).rstrip())


def print_warnings(messages: Iterable[str]) -> None:
    sys.stdout.flush()
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


def _as_printed(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, sys.stdout.errors or "replace").decode(encoding)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, start, end = error.object, error.start, error.end
    # A power is spelt whole, though the console may have some of its digits: 10⁻³ is 10^-3.
    if _is_raised(text[start]):
        end = next((k for k in range(start, len(text)) if not _is_raised(text[k])), len(text))
        mark = "" if start and _is_raised(text[start - 1]) else "^"
        return mark + "".join(map(_in_ascii, text[start:end])), end
    return _in_ascii(text[start]), start + 1


def _is_raised(symbol: str) -> bool:
    return unicodedata.decomposition(symbol).startswith("<super>")


def _in_ascii(symbol: str) -> str:
    if symbol in _SIGNS:
        return _SIGNS[symbol]
    match unicodedata.name(symbol, "").split():
        case ["GREEK", "SMALL", "LETTER", name]:
            return name.lower().replace("lamda", "lambda")
        case ["GREEK", "CAPITAL", "LETTER", name]:
            return name.capitalize().replace("Lamda", "Lambda")
    plain = unicodedata.normalize("NFKD", symbol).encode("ascii", "ignore").decode()
    if plain and unicodedata.decomposition(symbol).startswith("<sub>"):
        return f"_{plain}"
    return plain or symbol.encode("ascii", "backslashreplace").decode()
