"""Decoding the text files that declare their encoding."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def marked_encoding(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding

    # In UTF-16, every other byte of ASCII text is 0.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high_bytes = content[offset:400:2]
        if len(high_bytes) > 1 and high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def decode_marked(content: bytes) -> str:
    """Decode a file that should be plain ASCII but may have been saved as any Unicode."""
    return content.decode(marked_encoding(content) or "utf-8", errors="replace").rstrip("\x1a")
