"""A user's file as bytes or as text, whatever saved it."""

import glob
import os
import posixpath
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from pathlib import Path

from abalo.core.notes import InputError, Where

PathLike = str | os.PathLike[str]
MEGABYTE = 1_000_000


class Disk:
    """Where users' files are read from. A subclass narrows that, and `reading_from` puts it in use."""

    def is_file(self, path: Path) -> bool:
        """Return whether a file exists."""
        return os.path.isfile(path)  # noqa: PTH113

    def files_of(self, folder: Path) -> list[Path]:
        """Return the files in a folder, in order of name. Any other path has none."""
        try:
            return sorted(filter(self.is_file, folder.iterdir()))
        except (OSError, ValueError):
            return []

    def matching(self, pattern: str) -> list[Path]:
        """Return the files that a wildcard matches, in order of name."""
        return sorted(filter(self.is_file, map(Path, glob.glob(pattern))))  # noqa: PTH207

    def read(self, path: Path, most_bytes: int) -> bytes:
        """Return the start of a file. A failure is an `OSError`, or else a refusal."""
        if path.is_dir():
            raise InputError("is-a-folder", Where(str(path)))
        with path.open("rb") as file:
            return file.read(most_bytes)


class _Memory(Disk):
    """Files that are held in memory, by their names."""

    def __init__(self, contents: Mapping[str, bytes]) -> None:
        self._contents = contents

    def is_file(self, path: Path) -> bool:
        return _name(path) in self._contents

    def files_of(self, folder: Path) -> list[Path]:
        return sorted(path for path in map(Path, self._contents) if _name(path.parent) == _name(folder))

    def matching(self, pattern: str) -> list[Path]:
        depth = len(Path(pattern).parts)
        paths = map(Path, self._contents)
        return sorted(path for path in paths if len(path.parts) == depth and path.match(pattern))

    def read(self, path: Path, most_bytes: int) -> bytes:
        if not self.is_file(path):
            raise FileNotFoundError(path)
        return self._contents[_name(path)][:most_bytes]


_WHOLE_DISK = Disk()
_DISK: ContextVar[Disk] = ContextVar("disk", default=_WHOLE_DISK)


@contextmanager
def reading_from(disk: Disk) -> Iterator[None]:
    """Inside, every user's file is sought and read through `disk`."""
    token = _DISK.set(disk)
    try:
        yield
    finally:
        _DISK.reset(token)


def confined_to(contents: Mapping[str, bytes]) -> AbstractContextManager[None]:
    """Inside, these are the only files there are. A name is looked up, and never reaches the disk."""
    return reading_from(_Memory(contents))


def _name(path: Path) -> str:
    return unicodedata.normalize("NFC", posixpath.normpath(path.as_posix()))


def is_file(path: Path) -> bool:
    """Return whether a file exists."""
    return _DISK.get().is_file(path)


def files_beside(path: Path) -> list[Path]:
    """Return the files in the same folder as a path, in order of name."""
    return _DISK.get().files_of(path.parent)


def one_or_many(files: PathLike | Iterable[PathLike]) -> list[PathLike]:
    """Return one name or several as a list, with each wildcard replaced by the files that it matches.

    The shells of Windows leave ``*`` and ``?`` to the program. A wildcard that matches nothing stays as it is.
    """
    if isinstance(files, str | os.PathLike):
        files = [files]
    names: list[PathLike] = []
    for name in files:
        names += _matches(Path(name)) or [name]
    return names


def _matches(pattern: Path) -> list[Path]:
    """Return the files that a wildcard matches, in order of name. Square brackets stand for themselves."""
    if not {"*", "?"} & set(str(pattern)) or "\0" in str(pattern) or is_file(pattern):
        return []
    return _DISK.get().matching(_name(pattern).replace("[", "[[]"))


def files_in(folder: Path) -> list[Path]:
    """Return the files of a folder, in order of name and without hidden ones. Any other path has none."""
    return [path for path in files_beside(folder / "any") if not path.name.startswith((".", "~$"))]


def relative_path(folder: Path, written: str) -> Path:
    """Return the path that a file in `folder` names. One written on Windows or a Mac opens elsewhere too.

    A name that no file has is that of the one file which differs only in case, spaces or the coding of accents.
    """
    path = folder / written.replace("\\", "/")
    if is_file(path):
        return path
    alike = [other for other in files_beside(path) if _loosely(other.name) == _loosely(path.name)]
    return alike[0] if len(alike) == 1 else path


def _loosely(name: str) -> list[str]:
    return unicodedata.normalize("NFC", name).casefold().split()


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """Return a user's file. One that is missing, unreadable or over `limit_mb` is refused."""
    where = Where(str(path))
    try:
        data = _DISK.get().read(path, limit_mb * MEGABYTE + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError("no-such-file", where) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            "unreadable-file", where, reason=getattr(error, "strerror", None) or str(error)
        ) from None
    if len(data) > limit_mb * MEGABYTE:
        raise InputError("file-too-large", where, limit_mb=limit_mb)
    return data


def encoding_of(data: bytes) -> str | None:
    """Return which of UTF-8, UTF-16 and Windows-1252 explains every byte, or None if none does."""
    from charset_normalizer import from_bytes

    # A table is not prose. Judged as prose, one that is full of symbols is refused, or its UTF-8 is taken for
    # Windows-1252. So only one character is judged, and the first encoding that explains every byte wins.
    match = from_bytes(
        data,
        cp_isolation=["utf_8", "utf_16", "cp1252"],
        steps=1,
        chunk_size=1,
        threshold=100,
        preemptive_behaviour=False,
    ).best()
    return None if match is None else match.encoding


def decode(data: bytes, where: Where, *, any_code_page: bool = False) -> str:
    """Return the text of a file in UTF-8, UTF-16 or Windows-1252, with plain line ends.

    With `any_code_page`, other bytes are taken as Latin-1. That garbles names but keeps them apart, which is enough
    in a file that a program wrote.

    >>> decode("areia média\\r\\n".encode("cp1252"), Where()), decode("N ≥ 50".encode("utf-16"), Where())
    ('areia média\\n', 'N ≥ 50')
    """
    encoding = encoding_of(data)
    if encoding is None and not any_code_page:
        raise InputError("not-text", where)
    text = data.decode(encoding or "latin_1").lstrip("\ufeff").rstrip("\x1a\x00")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # ETABS may leave a null character on a line of its own, in its log.
    text = text.replace("\n\x00\n", "\n\n")
    if "\x00" in text:
        raise InputError("not-text", where)
    if not text.strip():
        raise InputError("empty-file", where)
    return text
