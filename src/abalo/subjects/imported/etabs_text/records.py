"""The grammar of ETABS's text. A line is a keyword, some names, and then pairs of a key and its value."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from abalo.core.notes import InputError, Where
from abalo.subjects.imported.csi import Units, units_named
from abalo.subjects.imported.reading import MOST_LOADS, Omission

MOST_ROWS = 2 * MOST_LOADS
LONGEST_ROW = 100_000
LARGEST_NUMBER = 1e30
SMALLEST_SIZE_M = 1e-6
LARGEST_SIZE_M = 1e4

# A quoted text, a number that runs into the next key, any other word, or a quote that is never closed.
_TOKEN = re.compile(r'"[^"]*+(?:""[^"]*+)*+"|[-+]?[\d.,]++(?:E[-+]?\d++)?(?=[A-Z]{2})|[^\s"]+|"', re.ASCII)
_NUMBER = re.compile(r"[-+]?[\d.,]++(?:[eE][-+]?\d++)?", re.ASCII)
_FIRST_WORD = re.compile(r'[^\s"]*')
_KEYWORD = re.compile(r"[A-Z]{1,40}\d{0,2}[A-Z]{0,20}")
_HEADING_WITHOUT_MODEL = re.compile(
    r"DESIGN (PREFERENCES|OVERWRITES|PUNCHING)|ACCEPTANCE CRITERIA|NAMED .*PLOT|PERFORMANCE CHECKS|VIBRATION"
    r"|TABLE (NAMED )?SETS|DESIGN STRIP|GAUGE|HINGE PROPERTIES|STATIC NONLINEAR|SECTION CUTS"
    r"|GENERALIZED DISPLACEMENTS|PROJECT INFORMATION|^\$ *LOG$"
)


def unquoted(token: str) -> str:
    """Return a token without its quotes."""
    if token.startswith('"'):
        return token[1:-1].replace('""', '"')
    return token


def letters(text: str) -> str:
    """Return a word in capitals and without its spaces and signs, which differ between versions.

    >>> letters("Modal - Eigen")
    'MODALEIGEN'
    """
    return "".join(filter(str.isalnum, text.upper()))


def shown(keyword: str) -> str:
    """Return a keyword for a message. What does not look like one could be a folder or a licence number."""
    return keyword if _KEYWORD.fullmatch(keyword) else "?"


class Record:
    """What the file says of one thing, on one line or on several.

    Attributes:
        names: The names that follow the keyword.
        values: The text of each key. A later line adds to the earlier ones.
    """

    def __init__(self, file: "EtabsFile", keyword: str, row: int, names: tuple[str, ...]) -> None:
        self.file = file
        self.keyword = keyword
        self.row = row
        self.names = names
        self.values: dict[str, str] = {}
        self._rows: dict[str, int] = {}

    def add(self, tokens: list[str], row: int) -> None:
        """Add the pairs of one line. A key may lack its value, and a value that lacks its key gets the key ``?``."""
        position = 0
        while position < len(tokens):
            key = tokens[position]
            following = tokens[position + 1 : position + 3]
            # Version 9 quotes the keys of an area's springs.
            if key.startswith('"SPRINGK'):
                key = unquoted(key)
            if not key[0].isalpha():
                key, value = "?", unquoted(key)
                position += 1
            elif not following or (following[0][0].isalpha() and not following[-1][0].isalpha()):
                value = ""
                position += 1
            else:
                value = unquoted(following[0])
                position += 2
            key = key.upper()
            self.values[key] = value
            self._rows[key] = row

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def where(self, key: str = "") -> Where:
        """Return the line that has a key, or else the first line."""
        return self.file.at(self._rows.get(key, self.row))

    def first_of(self, *keys: str) -> str:
        """Return the first of several versions' keys that is here, or the first of all if none is."""
        return next((key for key in keys if key in self.values), keys[0])

    def text(self, key: str) -> str:
        """Return a value that must be there."""
        if key not in self.values:
            raise InputError("etabs-lacks-key", self.where(), keyword=self.keyword, key=key)
        return self.values[key]

    def name(self, key: str) -> str | None:
        """Return the name of another thing, or None if there is none."""
        name = self.values.get(key, "")
        return None if name.upper() in ("", "NONE") else name

    def word(self, key: str, default: str = "") -> str:
        """Return the `letters` of a value."""
        return letters(self.values.get(key, default))

    def is_yes(self, key: str, default: bool = False) -> bool:
        """Return a value that is Yes or No."""
        if key not in self.values:
            return default
        word = self.values[key].upper()
        if word not in ("YES", "NO"):
            raise self.bad_value(key)
        return word == "YES"

    def number(self, key: str, default: float | None = None, *, force: int = 0, length: int = 0) -> float:
        """Return a number in kN, t and m, given the powers of force and length in its unit."""
        if default is not None and key not in self.values:
            return default
        value = to_number(self.text(key))
        if value is None:
            raise InputError("etabs-not-number", self.where(key), keyword=self.keyword, key=key)
        return value * self.file.units.factor(force, length)

    def amount(self, key: str, default: float | None = None, *, force: int = 0, length: int = 0) -> float:
        """Return a number that is not negative."""
        value = self.number(key, default, force=force, length=length)
        if value < 0:
            raise self.bad_value(key)
        return value

    def size_m(self, key: str, default: float | None = None) -> float:
        """Return a length that is more than zero."""
        size_m = self.number(key, default, length=1)
        if key in self.values and not SMALLEST_SIZE_M <= size_m <= LARGEST_SIZE_M:
            raise self.bad_value(key)
        return size_m

    def bad_value(self, key: str) -> InputError:
        """Return the refusal of a value that cannot be."""
        return InputError("etabs-bad-value", self.where(key), keyword=self.keyword, key=key)

    def look_up(self, key: str, records: Mapping[str, "Record"]) -> "Record":
        """Return the record that a value names."""
        if self.text(key) not in records:
            raise self.undefined(key)
        return records[self.values[key]]

    def undefined(self, key: str) -> InputError:
        """Return the refusal of a name that the file does not define."""
        return InputError("etabs-undefined", self.where(key), keyword=self.keyword, key=key)

    def leave_out_all_but(self, known: re.Pattern[str], matters: bool = True) -> None:
        """Count each key that is neither read nor known to be harmless."""
        for key in self.values:
            if not known.fullmatch(key):
                self.file.leave_out("etabs-keyword", f"{self.keyword} {shown(key)}", matters)


def to_number(text: str) -> float | None:
    """Return a number with either decimal mark, or None if the text is not one."""
    if not _NUMBER.fullmatch(text):
        return None
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if abs(value) < LARGEST_NUMBER else None


class EtabsFile:
    """The lines of a file by their keywords, with its units and the count of what is left out of it."""

    def __init__(self, text: str, where: Where) -> None:
        self.where = where
        self.left_out: Counter[Omission] = Counter()
        self.rows: dict[str, list[tuple[int, str]]] = {}
        self._sort_rows(text)
        self.units = self._read_units()

    def _sort_rows(self, text: str) -> None:
        if text.count("\n") > MOST_ROWS:
            raise InputError("etabs-too-long", self.where, limit=MOST_ROWS)
        is_model = True
        is_comment = False
        is_whole = False
        for row, indented in enumerate(text.split("\n"), start=1):
            line = indented.strip()
            if line in ("STARTCOMMENTS", "ENDCOMMENTS"):
                is_comment = line == "STARTCOMMENTS"
            elif line.startswith("$ END OF MODEL FILE") or (line == "END" and not is_comment):
                is_whole = True
            elif is_comment or not line:
                continue
            elif line.startswith("$"):
                is_model = row == 1 or not _HEADING_WITHOUT_MODEL.search(line[:200])
            elif is_model:
                keyword = _FIRST_WORD.findall(line[:100])[0]
                self.rows.setdefault(keyword.upper(), []).append((row, line[len(keyword) :]))
        if not is_whole:
            raise InputError("etabs-cut-short", self.where)

    def _read_units(self) -> Units:
        stated = {units_named(*record.names) for record, _ in self.lines("UNITS", 2)}
        units = stated.pop() if len(stated) == 1 else None
        if units is None:
            raise InputError("etabs-no-units", self.where)
        return units

    def at(self, row: int) -> Where:
        """Return the place of a line."""
        return replace(self.where, row=row)

    def count(self, keyword: str) -> int:
        """Return how many lines have a keyword."""
        return len(self.rows.get(keyword, ()))

    def limit(self, keyword: str, count: int, most: int) -> None:
        """Refuse more things of one kind than Abalo reads."""
        if count > most:
            raise InputError("etabs-too-many", self.where, keyword=keyword, limit=most)

    def leave_out(self, what: str, name: str = "", matters: bool = True, count: int = 1) -> None:
        """Count something that Abalo leaves out."""
        if count:
            self.left_out[Omission(what, name, matters)] += count

    def lines(self, keyword: str, names: int) -> Iterator[tuple[Record, list[str]]]:
        """Yield each line with a keyword as a record with so many names and no values, and the tokens after those."""
        for row, line in self.rows.get(keyword, ()):
            tokens = _TOKEN.findall(line[:LONGEST_ROW])
            if len(line) > LONGEST_ROW or len(tokens) < names or '"' in tokens:
                raise InputError("etabs-broken-line", self.at(row), keyword=keyword)
            yield Record(self, keyword, row, tuple(map(unquoted, tokens[:names]))), tokens[names:]

    def each(self, keyword: str, names: int) -> Iterator[Record]:
        """Yield a record for each line with a keyword."""
        for record, tokens in self.lines(keyword, names):
            record.add(tokens, record.row)
            yield record

    def merged(self, keyword: str, names: int) -> dict[tuple[str, ...], Record]:
        """Return a record for each thing that the lines with a keyword name."""
        records: dict[tuple[str, ...], Record] = {}
        for record, tokens in self.lines(keyword, names):
            records.setdefault(record.names, record).add(tokens, record.row)
        return records

    def by_name(self, keyword: str) -> dict[str, Record]:
        """Return the record of each thing that has a single name."""
        return {names[0]: record for names, record in self.merged(keyword, 1).items()}

    def options(self, keyword: str) -> Record:
        """Return the one record of a keyword that names nothing. It is empty if the file lacks the keyword."""
        return self.merged(keyword, 0).get((), Record(self, keyword, 1, ()))
