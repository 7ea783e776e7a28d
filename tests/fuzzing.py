"""Seeded damage to a valid file, and what every reader must make of it.

ABALO_FUZZ_ROUNDS multiplies the number of files that are tried.
"""

import io
import os
import random
import re
import zipfile

import abalo

_TOKEN = re.compile(rb"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?|[A-Za-z_\x80-\xff]+")
_NUMBER = re.compile(rb"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")
_NUMBERS = b"0 -0.0 -1 1 2 0.5 1e-9 1e9 1e-300 1e308 -1e308 1e999 5e-324 nan inf -inf NaN 1.234 1,5".split()
_NUMBERS += [b"9" * 12, b"9" * 30, b"9" * 400, b"9" * 5000, b"0x" + b"f" * 5000]
_WORDS = [b"", b"true", b"null", b"[]", b"{}", b"[[]]", b'""', b'"x"', b"-", b"1-2", b"1/0", b"2020-01-31"]
_WORDS += [b"=A1", b"#N/A", b"{0}", b"x" * 300, *(text.encode() for text in ("²", "٣", "ção", "\u2028"))]
_MARKS = [bytes([code]) for code in b"\0\t\n\r \"#%&'(),-./:;<=>[\\]{|}\xa0\xff"]


def _swap(data, pattern, choices, rng):
    found = list(pattern.finditer(data))
    if not found:
        return data
    spot = rng.choice(found)
    return data[: spot.start()] + rng.choice(choices or [one[0] for one in found]) + data[spot.end() :]


def _change_lines(data, rng):
    lines = data.split(b"\n")
    first, second = rng.randrange(len(lines)), rng.randrange(len(lines))
    match rng.randrange(4):
        case 0:
            del lines[first]
        case 1:
            lines.insert(first, lines[second])
        case 2:
            lines[first], lines[second] = lines[second], lines[first]
        case _:
            del lines[min(first, second) : max(first, second)]
    return b"\n".join(lines)


def _change_bytes(data, rng):
    at = rng.randrange(len(data) + 1)
    before, after = data[:at], data[at:]
    return rng.choice(
        [
            before,
            before + after[rng.randint(1, 8) :],
            before + rng.choice(_MARKS) + after,
            before + rng.choice(_MARKS) + after[1:],
            before + rng.randbytes(1) + after[1:],
        ]
    )


def _change_member(data, rng):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as target:
        names = source.namelist()
        chosen = rng.choice(names + [name for name in names if "sheet" in name or "content" in name] * 5)
        for name in names:
            content = source.read(name)
            target.writestr(zipfile.ZipInfo(name), mutate(content, rng) if name == chosen else content)
    return packed.getvalue()


def mutate(data, rng):
    """With one to three faults. In a workbook they are mostly inside one of its parts."""
    if data.startswith(b"PK\x03\x04") and rng.random() < 0.8:
        return _change_member(data, rng)
    for _ in range(rng.choice((1, 1, 1, 2, 3))):
        match rng.randrange(7):
            case 0 | 1:
                data = _swap(data, _NUMBER, _NUMBERS, rng)
            case 2:
                data = _swap(data, _TOKEN, _WORDS, rng)
            case 3:
                data = _swap(data, _TOKEN, None, rng)
            case 4:
                data = _change_lines(data, rng)
            case _:
                data = _change_bytes(data, rng)
    return data


def mutants(data, count, seed=0):
    """The same files on every run."""
    rng = random.Random(seed)
    for _ in range(count * int(os.environ.get("ABALO_FUZZ_ROUNDS", "1"))):
        yield mutate(data, rng)


def outcome(read, path):
    """What `read` gives, or None if it refuses. A refusal and a result's notes must have words in both languages."""
    try:
        result = read(path)
    except abalo.InputError as error:
        assert error.message("en") != error.message("pt")
        return None
    if hasattr(result, "to_json"):
        # It raises on NaN and on infinity.
        assert result.to_json(lang="en").encode() and result.to_json(lang="pt").encode()
    return result


def fuzz(read, path, count, seed=0):
    """Damage the valid file at `path` many times, and give the results of those that were still read.

    After a failure the file that caused it is left at `path`.
    """
    valid, results = path.read_bytes(), []
    read(path)
    for data in mutants(valid, count, seed):
        path.write_bytes(data)
        if (result := outcome(read, path)) is not None:
            results.append(result)
    path.write_bytes(valid)
    return results
