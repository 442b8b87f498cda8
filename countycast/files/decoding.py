"""Decoding text, whichever way it was saved."""

import codecs

FALLBACK = "windows-1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Falling back byte by byte lets a file of gigabytes be decoded in one pass.
codecs.register_error(FALLBACK, _as_windows_1252)


def encoding_of(sample: bytes) -> str:
    if sample.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if sample.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if sample[1::2].count(0) > len(sample) / 3:
        return "utf-16-le"
    if sample[0::2].count(0) > len(sample) / 3:
        return "utf-16-be"
    return "utf-8-sig"


def decode(data: bytes) -> str:
    return data.decode(encoding_of(data[:4096]), FALLBACK)
