"""A text table's encoding: declared, marked or guessed."""

import re

from nrpkit.toolkit import quoted
from nrpkit_plugins.planning.decoding import marked_encoding
from nrpkit_plugins.planning.reader.questions import Log, Option

_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHER_SCRIPTS = ["cp1251", "cp932", "gbk", "cp949", "big5", "cp1253", "cp1255", "cp1256"]
_COMMON = set("áéíóúñüàèçäöãõâêôßåøÁÉÍÓÚÑÄÖÜ¿¡€£–—’“”…\xa0")
_ENCODING = Option("encoding")


def decode(content: bytes, given: str | None, log: Log) -> str:
    encoding = given or marked_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        cause = f"there is no text encoding {quoted(given)}."
        raise log.error(cause, about=_ENCODING, detail=f"Set {_ENCODING} to one such as cp1252.") from None
    except UnicodeError as error:
        if encoding:
            cause = f"it is not valid {encoding} ({error})."
            raise log.error(cause, about=_ENCODING, detail=f"Set {_ENCODING} to the right one.") from None
    encoding = _guess(content)
    cause = f"{log.file} is not valid UTF-8 and was read as {encoding}."
    log.warn(cause, about=_ENCODING, detail=f"If names look wrong, set {_ENCODING}.")
    return content.decode(encoding, errors="replace")


def _guess(content: bytes) -> str:
    """Guess a code page. Statistical detectors misjudge short Western files, so those are told by their letters."""
    head = content[:1_000_000]
    as_utf8 = head.decode(errors="replace")
    if sum(not letter.isascii() for letter in as_utf8) > 3 * as_utf8.count("\ufffd"):
        return "utf-8"  # With a few stray bytes.

    # Western accents stand alone among ASCII letters, whereas other scripts fill whole words.
    runs = re.findall(rb"[\x80-\xff]+", head)
    non_ascii = b"".join(runs)
    if len(non_ascii) > 2 * len(runs) and (encoding := _other_script(head)):
        return encoding

    def common_letters(page: str) -> int:
        return sum(letter in _COMMON for letter in non_ascii.decode(page, errors="replace"))

    return max(_WESTERN, key=common_letters)


def _other_script(content: bytes) -> str | None:
    from charset_normalizer import from_bytes

    words = [word for word in re.split(rb"[\x00-\x3f]+", content) if not word.isascii()]
    best = from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS).best()
    return None if best is None else best.encoding
