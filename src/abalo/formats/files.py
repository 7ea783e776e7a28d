"""A user's file as bytes or as text, whatever saved it."""

import codecs
import io
import os
import posixpath
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from abalo.core.notes import InputError, Where

PathLike = str | os.PathLike[str]
MEGABYTE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows comes first, and so wins a tie. The others are Excel's "CSV (MS-DOS)" and "CSV (Macintosh)".
_ONE_BYTE = ("cp1252", "cp850", "mac_roman")
_ACCENTED = "áàâãçéêíóôõúÁÂÃÇÉÊÍÓÔÕÚºª²³"
Uploads = Mapping[str, Path | bytes]
"""Files by the names that the user knows, each as its content or as the place where that is kept."""
_UPLOADS: ContextVar[Uploads | None] = ContextVar("uploads", default=None)


@contextmanager
def confined_to(uploads: Uploads) -> Iterator[None]:
    """Inside, these are the only files there are. A name is looked up, and never reaches the disk."""
    token = _UPLOADS.set(uploads)
    try:
        yield
    finally:
        _UPLOADS.reset(token)


def _name(path: Path) -> str:
    return unicodedata.normalize("NFC", posixpath.normpath(path.as_posix()))


def is_file(path: Path) -> bool:
    uploads = _UPLOADS.get()
    return os.path.isfile(path) if uploads is None else _name(path) in uploads  # noqa: PTH113


def files_beside(path: Path) -> list[Path]:
    uploads = _UPLOADS.get()
    if uploads is None:
        return sorted(filter(is_file, _entries(path.parent)))
    return sorted(one for one in map(Path, uploads) if _name(one.parent) == _name(path.parent))


def _entries(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except (OSError, ValueError):
        return []


def one_or_many(files: PathLike | Iterable[PathLike]) -> list[PathLike]:
    return [files] if isinstance(files, str | os.PathLike) else list(files)


def relative_path(folder: Path, written: str) -> Path:
    """A path that a file in `folder` names. One written on Windows or a Mac opens elsewhere too.

    A name that no file has is that of the one file which differs only in case, spaces or the coding of accents.
    """
    path = folder / written.replace("\\", "/")
    if is_file(path):
        return path
    alike = [one for one in files_beside(path) if _loosely(one.name) == _loosely(path.name)]
    return alike[0] if len(alike) == 1 else path


def _loosely(name: str) -> list[str]:
    return unicodedata.normalize("NFC", name).casefold().split()


def read_bytes(path: Path, limit_mb: int) -> bytes:
    where, uploads = Where(str(path)), _UPLOADS.get()
    source = path if uploads is None else uploads.get(_name(path))
    if source is None:
        raise InputError("not-uploaded", where)
    try:
        if isinstance(source, Path) and source.is_dir():
            raise InputError("is-a-folder", where)
        with source.open("rb") if isinstance(source, Path) else io.BytesIO(source) as file:
            data = file.read(limit_mb * MEGABYTE + 1)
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


def decode(data: bytes, where: Where) -> str:
    """Text with plain line ends and no byte-order mark.

    >>> decode("areia média\\r\\n".encode("cp850"), Where()), decode("média".encode("utf-16-le"), Where())
    ('areia média\\n', 'média')
    """
    text = _characters(data).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("not-text", where)
    if not text.strip():
        raise InputError("empty-file", where)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _characters(data: bytes) -> str:
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if wide is None and head.count(0) > len(head) / 3:
        wide = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if wide:
        return data.decode(wide, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        readings = (data.decode(name, errors="replace") for name in _ONE_BYTE)
        return max(readings, key=lambda text: sum(map(text.count, _ACCENTED)))
