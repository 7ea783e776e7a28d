"""The text formats of the strong-motion databases. Each reader gives nothing for a file that is not its own."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from abalo.core.notes import InputError, Where
from abalo.core.text import shorten
from abalo.formats.number_columns import NUMBER
from abalo.formats.records.channel import Channel, header_number, samples, stated_unit

_PEER_NEW = re.compile(r"NPTS\s*=\s*(\d{1,9})\s*,?\s*DT\s*=\s*(\S*?),?\s*(?:SEC|$)", re.IGNORECASE)
_PEER_OLD = re.compile(r"^\s*(\d{1,9})\s+(\S+)\s+NPTS\s*,\s*DT", re.IGNORECASE)
_OTHER_SERIES = re.compile(r"\b(VELOCITY|DISPLACEMENT)\b", re.IGNORECASE)
_UPWARDS = re.compile(r"(?<![a-z])(up|dwn|down|ud|vert\w*|ver|v)\b\s*(\(.*\))?\s*$", re.IGNORECASE)
_CSMIP_START = re.compile(r"\s*CORRECTED ACCELEROGRAM", re.IGNORECASE)
_CSMIP_SERIES = re.compile(
    rf"\s*(\d{{1,9}}) POINTS OF (ACCEL|VELOC|DISPL)\w* DATA EQUALLY SPACED AT\s*({NUMBER})\s*SEC\w*(.*)",
    re.IGNORECASE,
)
_COSMOS_START = re.compile(r"\s*+(.{1,30}?)\s*+\(Format v\s?\d+\.\d+ with", re.IGNORECASE)
_COSMOS_REALS = re.compile(r"\s*(\d{1,4}) Real-header values follow on\s*(\d{1,4}) lines", re.IGNORECASE)
_COSMOS_SERIES = re.compile(r"\s*(\d{1,9}) .*?\bpts\b.*units\s*=\s*([^(,]*)", re.IGNORECASE)
_FORTRAN_WIDTH = re.compile(r"\(\s*\d*[FEG](\d{1,2})\.\d+\s*\)", re.IGNORECASE)
# Real headers count from 1. The 34th is the step of the recorder, which need not be that of this series.
_COSMOS_STEP_MS = 62
_HEADER_WIDTH = 300


def peer(lines: Sequence[str], where: Where) -> list[Channel]:
    """AT2: a few lines of text, the last with the count and the step, then the samples in rows."""
    top = [line[:_HEADER_WIDTH] for line in lines[:12]]
    found = ((n, _PEER_NEW.search(line) or _PEER_OLD.match(line)) for n, line in enumerate(top))
    index, sizes = next(((n, match) for n, match in found if match), (0, None))
    if sizes is None or lines[index].lstrip().startswith("#"):
        return []
    above = [line for line in top[:index] if line.strip()]
    kind = above[-1] if above else ""
    if other := _OTHER_SERIES.search(kind):
        raise InputError("not-acceleration", where, value=other[1])
    unit = re.search(r"UNITS OF\s+([^\s,]+?)[.,]?(?:\s|$)", kind, re.IGNORECASE)
    values = samples(lines, index + 1, len(lines), int(sizes[1]), where)
    is_vertical = len(above) > 1 and bool(_UPWARDS.search(above[-2][-60:]))
    dt_s = header_number(sizes[2], replace(where, row=index + 1))
    return [Channel("peer", None, values, dt_s, stated_unit(unit[1], where) if unit else None, is_vertical)]


def esm(lines: Sequence[str], where: Where) -> list[Channel]:
    """ESM and ITACA: lines of ``KEY: value``, then a sample on each line."""
    keyed = [
        (n, match)
        for n, line in enumerate(lines[:200])
        if (match := re.match(r"\s*([A-Z][\w/^]+):(.*)", line))
    ]
    header = {match[1].upper(): match[2].strip() for _, match in keyed}
    if "NDATA" not in header and "EVENT_NAME" not in header:
        return []
    if not header.get("NDATA", "").isdecimal():
        raise InputError("broken-record-header", where)
    if header.get("DATA_TYPE", "").upper() not in ("", "ACCELERATION", "UNPROCESSED ACCELERATION"):
        raise InputError("not-acceleration", where, value=shorten(header["DATA_TYPE"]))
    values = samples(lines, keyed[-1][0] + 1, len(lines), int(header["NDATA"][:12]), where)
    step, stream = header.get("SAMPLING_INTERVAL_S"), shorten(header.get("STREAM", ""), 20)
    dt_s, unit = header_number(step, where) if step else None, stated_unit(header.get("UNITS", ""), where)
    return [Channel("esm", stream or None, values, dt_s, unit, stream.endswith("Z"))]


def _blocks(lines: Sequence[str], opening: re.Pattern[str]) -> list[range]:
    starts = [n for n, line in enumerate(lines) if opening.match(line)]
    return [range(start, end) for start, end in zip(starts, [*starts[1:], len(lines)], strict=False)]


def _find(
    lines: Sequence[str], block: range, pattern: re.Pattern[str], where: Where
) -> tuple[int, re.Match[str]]:
    for n in block:
        if match := pattern.match(lines[n][:_HEADER_WIDTH]):
            return n, match
    raise InputError("broken-record-header", replace(where, row=block.start + 1))


def _width(line: str, default: int) -> int:
    return int(found[1]) if (found := _FORTRAN_WIDTH.search(line)) else default


def _end(lines: Sequence[str], block: range, start: int, is_end: Callable[[str], object]) -> int:
    return next((n for n in range(start, block.stop) if is_end(lines[n])), block.stop)


def csmip(lines: Sequence[str], where: Where) -> list[Channel]:
    """Volume 2: for each channel a header, then acceleration, velocity and displacement, closed by ``/&``."""
    channels: list[Channel] = []
    for block in _blocks(lines, _CSMIP_START):
        index, series = _find(lines, block, _CSMIP_SERIES, where)
        if series[2].upper() != "ACCEL":
            raise InputError("broken-record-header", replace(where, row=index + 1))
        end = _end(lines, block, index + 1, lambda line: _CSMIP_SERIES.match(line) or "/&" in line)
        values = samples(lines, index + 1, end, int(series[1]), where, _width(series[4], 10))
        # A file cut after this channel's acceleration has lost the channels that followed.
        if _end(lines, block, end, lambda line: "/&" in line) == block.stop:
            raise InputError("no-end-mark", replace(where, row=block.stop))
        label = re.search(
            r"CHAN\w*\s*(\d+):\s*(\S+(?: DEG)?)", " ".join(lines[block.start].split()), re.IGNORECASE
        )
        unit = re.search(r"(?:UNITS:|\bin)\s*([^\s)]+?)[.)]?(?:\s|$)", series[4], re.IGNORECASE)
        name = f"CHAN {label[1]}: {shorten(label[2], 20).upper()}" if label else f"CHAN {len(channels) + 1}"
        size, dt_s = stated_unit(unit[1], where) if unit else None, header_number(series[3], where)
        channels.append(Channel("csmip", name, values, dt_s, size, bool(_UPWARDS.search(name))))
    return channels


def cosmos(lines: Sequence[str], where: Where) -> list[Channel]:
    """Version 1.20. Blocks of velocity, displacement or spectra beside those of acceleration are passed over."""
    channels, kinds = [], []
    for block in _blocks(lines, _COSMOS_START):
        kinds.append(_find(lines, block, _COSMOS_START, where)[1][1])
        if "acceleration" not in kinds[-1].lower():
            continue
        first, sizes = _find(lines, block, _COSMOS_REALS, where)
        index, series = _find(lines, range(first, block.stop), _COSMOS_SERIES, where)
        reals = samples(
            lines, first + 1, first + 1 + int(sizes[2]), int(sizes[1]), where, _width(lines[first], 0)
        )
        end = _end(lines, block, index + 1, lambda line: line.lstrip().lower().startswith("end-of-data"))
        values = samples(lines, index + 1, end, int(series[1]), where, _width(lines[index], 0))
        is_known = len(reals) >= _COSMOS_STEP_MS and reals[_COSMOS_STEP_MS - 1] > 0
        dt_s = float(reals[_COSMOS_STEP_MS - 1]) / 1000 if is_known else None
        header = "\n".join(lines[block.start : index])
        label = re.search(r"<SCNL>[^.\s]{0,20}\.(\w{1,8})", header) or re.search(
            r"Sta Chan\s*(\d+:\s*\w{1,12}(?: Deg)?)", header, re.IGNORECASE
        )
        name = " ".join(label[1].split()) if label else None
        is_vertical = name is not None and bool(name.endswith("Z") or _UPWARDS.search(name))
        channels.append(Channel("cosmos", name, values, dt_s, stated_unit(series[2], where), is_vertical))
    if kinds and not channels:
        raise InputError("not-acceleration", where, value=shorten(kinds[0]))
    return channels


READERS = (cosmos, csmip, esm, peer)
