"""Which code page a text is in, when it is not Unicode. No file says, so its words must tell.

A statistical detector often mistakes a few Western accents for something else, so it is asked
only when the words are not spelt as Western ones could be.
"""

import re
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

from particles.errors import InputError

_WESTERN = "cp1252"
_OTHER_SCRIPTS = {
    "cp1251": "Cyrillic (Windows-1251)",
    "koi8-u": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS 866)",
    "iso8859-5": "Cyrillic (ISO 8859-5)",
    "cp1253": "Greek (Windows-1253)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp874": "Thai (Windows-874)",
    "gb18030": "Chinese (GBK)",
    "big5hkscs": "Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jis_2004": "Japanese (EUC-JP)",
    "cp949": "Korean (Windows-949)",
}
# These differ from each other in too few letters to be told apart, so they are only rivals.
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257", "cp850", "mac-roman")
# The detector is believed from this confidence up, if it leads every other reading this far.
_SURE = 0.3
_LEAD = 1.5
_WORTH_NAMING = 0.1
_WESTERN_SHARE = 0.9

_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
# The second byte of an East Asian character may be any of ASCII's upper half.
_PHRASE = re.compile(rb"(?<![@-~])[@-~]*[\x80-\xff][@-~\x80-\xff]*")

# ImageJ's heading "Track n°", as an old Mac saves it. It tells nothing of the rest.
_MAC_NUMERO = b" n\xa1"

_SMALL, _CAPITAL = "ß-öø-ÿšœž", "À-ÖØ-ÞŠŒŽŸ"
_ACCENT = f"[{_SMALL}{_CAPITAL}]"
_PUNCTUATION = re.compile("[\xa0\xad–—…·•×÷±‘’‚“”„«»‹›´]")
_LETTERS = re.compile(f"[¿¡]?(?:[A-Za-z]|{_ACCENT})+[²³®™©°€£†‡]?")
_MISSPELT = re.compile(
    f"{_ACCENT}{{4}}|[{_SMALL}][{_CAPITAL}]|[a-z][{_CAPITAL}](?![a-z])|^{_ACCENT}[^A-Za-z]+$"
)
_SIGN = re.compile("[A-Za-z]*([µ°º][A-Za-z]*)?[²³¹ª]?|Å[²³]|[€£¥¢§©®™‰½¼¾†‡¶][A-Za-z]*")
# Words that many a Western file has, but which prove nothing.
_COMMON = re.compile(r"[àáåéèíóöøÀÅÉÈØ]|[µ°º][A-Za-z]*[²³]?|[A-Za-z][°º²³]|Å[²³]|(\W)\1*|[²³½¼¾]")
_CLEARLY_WESTERN = re.compile(f"[A-Za-z]{{2}}|[A-Za-z][{_SMALL}]|[{_SMALL}][a-z][{_SMALL}]")


def choose_code_page(beyond_ascii: Iterable[tuple[int, bytes]], path: Path) -> str:
    """Choose from those of a file's lines that are not plain ASCII, given with their numbers."""
    lines: dict[bytes, int] = {}  # where each word first stands
    phrases: dict[bytes, None] = {}
    for number, line in beyond_ascii:
        phrases |= dict.fromkeys(_PHRASE.findall(line))
        for word in _WORD.findall(line.replace(_MAC_NUMERO, b" ")):
            lines.setdefault(word, number)
    odd = [word for word in lines if not _could_be_western(word)]
    if len(odd) <= (1 - _WESTERN_SHARE) * len(lines) and _decodes(odd, _WESTERN):
        _warn_if_doubtful(lines, path)
        return _WESTERN
    guess, is_sure = _detect(b" ".join(phrases))
    if guess and is_sure:
        warnings.warn(
            f"{path} is read as {_OTHER_SCRIPTS[guess]}, so that line {lines[odd[0]]} has "
            f"{odd[0].decode(guess, 'replace')!r}. If that is wrong, save the file as UTF-8.",
            stacklevel=2,
        )
        return guess
    perhaps = f", perhaps {_OTHER_SCRIPTS[guess]}," if guess else ""
    raise InputError(
        f"{path}, line {lines[odd[0]]}: the text is not in UTF-8 but in a code page{perhaps} that "
        f"cannot be told for sure. As Windows-1252 it would read "
        f"{odd[0][:30].decode(_WESTERN, 'replace')!r}. Save the file as UTF-8."
    )


def _decodes(words: list[bytes], code_page: str) -> bool:
    return "\ufffd" not in b" ".join(words).decode(code_page, "replace")


def _could_be_western(word: bytes) -> bool:
    text = word.decode(_WESTERN, "replace")
    if not re.search("[A-Za-z]", text):
        bare = text.strip("\xa0")
        return _decodes([word], _WESTERN) and (len(bare) < 2 or bool(_COMMON.fullmatch(bare)))
    return all(
        _SIGN.fullmatch(part) or (_LETTERS.fullmatch(part) and not _MISSPELT.search(part))
        for part in _PUNCTUATION.split(text)
    )


def _warn_if_doubtful(lines: Mapping[bytes, int], path: Path) -> None:
    """A lone Cyrillic letter, or one Chinese character, can pass for a Western one."""
    words = {word.decode(_WESTERN): line for word, line in lines.items()}
    telling = [word for word in words if not _COMMON.fullmatch(word.strip("\xa0") or " ")]
    if telling and not any(map(_CLEARLY_WESTERN.search, telling)):
        warnings.warn(
            f"{path} is not in UTF-8, and is read as Windows-1252, so that line "
            f"{words[telling[0]]} has {telling[0]!r}. If that is wrong, save the file as UTF-8.",
            stacklevel=2,
        )


def _detect(text: bytes) -> tuple[str | None, bool]:
    """The likeliest code page, unless that is a Latin one, and whether it is sure."""
    import chardet

    found = chardet.detect_all(
        text, ignore_threshold=True, include_encodings=[*_OTHER_SCRIPTS, *_LATIN]
    )
    readings: dict[str, float] = {}
    for guess in found:
        if guess["encoding"]:
            readings.setdefault(text.decode(guess["encoding"], "replace"), guess["confidence"])
    if not readings:
        return None, False
    (reading, confidence), *rivals = readings.items()
    if confidence < _WORTH_NAMING:
        return None, False
    # The detector may name a subset, such as Big5, of a code page that is listed here.
    page = next((p for p in _OTHER_SCRIPTS if text.decode(p, "replace") == reading), None)
    leads = all(confidence >= _LEAD * rival for _, rival in rivals)
    return page, confidence >= _SURE and leads and "\ufffd" not in reading
