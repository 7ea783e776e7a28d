"""A copy of a model's file, with a seismic action added."""

import codecs
import re

from abalo.core.notes import Where
from abalo.formats.files import decode, encoding_of
from abalo.subjects.imported.etabs_text.additions import Additions
from abalo.subjects.imported.etabs_text.model import read_model
from abalo.subjects.imported.etabs_text.records import EtabsFile
from abalo.subjects.imported.writing import AddedAction, without_folders

# The headings from the loads to the end, in the order in which every version writes those that it has.
_HEADINGS = (
    "STATIC LOADS",
    "LOAD PATTERNS",
    "POINT OBJECT LOADS",
    "LINE OBJECT LOADS",
    "FRAME OBJECT LOADS",
    "SHELL UNIFORM LOAD SETS",
    "AREA OBJECT LOADS",
    "SHELL OBJECT LOADS",
    "ANALYSIS OPTIONS",
    "MASS SOURCE",
    "FUNCTIONS",
    "RESPONSE SPECTRUM CASES",
    "GENERALIZED DISPLACEMENTS",
    "LOAD CASES",
    "LOAD COMBINATIONS",
    "STEEL DESIGN PREFERENCES",
    "CONCRETE DESIGN PREFERENCES",
    "PROJECT INFORMATION",
    "LOG",
    "END OF MODEL FILE",
)
_LINE = re.compile(r"[^\r\n]*+(?:\r\r\n|\r\n|\r|\n)|[^\r\n]++")
_FILE_COMMENT = re.compile(r"\$ *File [^\r\n]*", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*+"')


def etabs_copy(content: bytes, where: Where, action: AddedAction) -> bytes:
    """Return a .e2k or .$et file with an action added under its headings.

    Every other byte stays, except the author's folders: the comment that names the file, the log, and any path.
    """
    joints, options = read_model(EtabsFile(decode(content, where, any_code_page=True), where))
    additions = Additions(joints, options, action)

    encoding = encoding_of(content) or "latin_1"
    # These keep the mark of the byte order as a character, so that it is written back as it was.
    if encoding == "utf_16":
        encoding = "utf_16_be" if content.startswith(codecs.BOM_UTF16_BE) else "utf_16_le"
    lines = _without_folders(_LINE.findall(content.decode(encoding)))
    line_end = lines[0][len(lines[0].rstrip("\r\n")) :]
    for heading in _HEADINGS:
        if heading in additions.lines:
            _insert(lines, heading, additions.lines[heading], line_end)
    return "".join(lines).encode(encoding)


def _without_folders(lines: list[str]) -> list[str]:
    """Return the lines with a bare comment for the one that names the file, an empty log, and no quoted folder."""
    kept = []
    is_in_log = False
    for line in lines:
        text = line.lstrip("\ufeff").strip()
        if text == "ENDCOMMENTS" or text.startswith("$ END OF MODEL FILE"):
            is_in_log = False
        if is_in_log:
            continue
        is_in_log = text == "STARTCOMMENTS"
        if _FILE_COMMENT.match(text):
            kept.append(_FILE_COMMENT.sub("$ File", line))
        elif "\\" in line or ":/" in line:
            kept.append(_QUOTED.sub(lambda quoted: without_folders(quoted[0]), line))
        else:
            kept.append(line)
    return kept


def _insert(lines: list[str], heading: str, added: list[str], line_end: str) -> None:
    """Put lines after the last one under a heading. A heading that is missing is made, before the later ones."""
    new_lines = [f"  {line}{line_end}" for line in added]
    texts = [line.rstrip("\x1a\x00").strip() for line in lines]
    later = {f"$ {name}" for name in _HEADINGS[_HEADINGS.index(heading) + 1 :]}
    end = next(
        row for row, text in enumerate(texts) if text == "END" or text.startswith("$ END OF MODEL FILE")
    )
    if f"$ {heading}" not in texts[:end]:
        position = next((row for row, text in enumerate(texts[:end]) if text in later), end)
        lines[position:position] = [f"$ {heading}{line_end}", *new_lines, line_end]
        return
    position = texts.index(f"$ {heading}") + 1
    while position < end and not texts[position].startswith("$"):
        position += 1
    while not texts[position - 1]:
        position -= 1
    lines[position:position] = new_lines
