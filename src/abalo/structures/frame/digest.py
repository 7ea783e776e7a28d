"""A frame's part of a result's fingerprint."""

import hashlib

import numpy as np

from abalo.core.arrays import array
from abalo.structures.frame.model import Frame


def frame_digest(frame: Frame) -> str:
    """Return the SHA-256 of a model's arrays and the kinds of its cases: its part of the fingerprint.

    What most models lack, such as rigid ends or ties, counts only in a model that has it.
    """
    values = dict(vars(frame))
    for name in ("rigid_ends_m", "offsets_m"):
        if not values[name].any():
            del values[name]
    arrays = list(values.values())
    for part in (*frame.cases.values(), frame.shells, frame.ties, frame.p_delta):
        if part:
            arrays += vars(part).values()

    digest = hashlib.sha256()
    for value in arrays:
        if not isinstance(value, np.ndarray):
            continue
        if value.dtype.kind == "U":
            digest.update(" ".join(value).encode())
        else:
            # Adding zero turns -0.0 into 0.0.
            digest.update((value.astype("<f4") + 0.0).tobytes())
    digest.update(" ".join(case.kind for case in frame.cases.values()).encode())
    if frame.member_piers:
        digest.update(repr(sorted(frame.member_piers.items())).encode())
    if frame.masses_are_complete:
        # The masses no longer tell what share of each case is in them.
        digest.update(array([case.mass_share for case in frame.cases.values()]).astype("<f4").tobytes())
    return digest.hexdigest()
