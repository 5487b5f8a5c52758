"""The text of a mesh file, whose comments and names may be in any encoding."""

import codecs
import re

from meshes.mesh import MeshError

_WIDE = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
# Word by word, a name reads alike on every line. A letter's second byte may be a plain one.
_FOREIGN = re.compile(rb"[\x80-\xff][\x40-\xff]*")
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")


def _word(word: bytes) -> str:
    """Decode one word. A wrong guess can garble a name, but no number and no keyword."""
    for encoding in ("utf-8", "gb18030" if _NOT_WESTERN.search(word) else "cp1252"):
        try:
            return word.decode(encoding)
        except UnicodeDecodeError:
            continue
    return word.decode("latin-1")


def _unicode(content: bytes) -> str:
    wide = next((name for name, marks in _WIDE.items() if content.startswith(marks)), None)
    if wide is None and content.count(0) > len(content) / 4:
        wide = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        return content.decode(wide or "utf-8-sig")
    except UnicodeDecodeError:
        if wide:
            return content.decode(wide, errors="replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    return _FOREIGN.sub(lambda run: _word(run[0]).encode(), content).decode()


def decoded(content: bytes) -> str:
    """Return a file's text, with \\n endings and plain spaces."""
    text = _unicode(content)
    if "\0" in text:
        raise MeshError("it is not text; export it again")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a").replace("\xa0", " ")
