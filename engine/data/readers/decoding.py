"""From bytes to text, whichever way the file was saved."""

import codecs
import re

from engine.messages import InputError, Notice

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x89HDF": "a NetCDF file",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed archive",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030"]


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every other byte.
    head = content[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(content: bytes) -> str:
    """A guess. Detectors go astray on a few accents among many digits, so only whole foreign words go to one."""
    head = content[:1_000_000]
    as_utf8 = head.decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", as_utf8)) > 4 * as_utf8.count("\ufffd"):
        return "utf-8"
    words = re.findall(rb"[\x40-\xff]{3,}", head)
    words = [word for word in words if 2 * sum(byte > 0x7F for byte in word) > len(word) + 1]
    if not words:
        return "cp1252"
    if all(re.fullmatch(rb"[\xc0-\xdf\xa8][\xe0-\xff\xb8]+", word) for word in words):
        return "cp1251"
    import charset_normalizer  # Seldom needed, so kept off the start-up path.

    sample = b" ".join(list(dict.fromkeys(words))[:2000])
    best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def decode(content: bytes, notes: list[Notice]) -> str:
    """The file's text, with every line ended by a line feed."""
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"This is {kind}, not text. Save the table as CSV and open that.")
    wide = _wide_encoding(content)
    try:
        text = content.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide:
            raise InputError(f"The file begins as {wide.upper()} text, but is damaged or cut short.") from None
        encoding = _code_page(content)
        text = content.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace")
        notes.append(
            Notice(
                "encoding_guessed",
                f"The file is not valid UTF-8, and was read as {encoding}. Numbers are not affected; "
                "if names look wrong, save it as “CSV UTF-8”.",
            )
        )
    # DOS programs end a file with Ctrl-Z, and some loggers pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"Line {line} holds binary data, so this is not a text file or it is damaged.")
    if not text.strip():
        raise InputError("The file is empty.")
    return text
