"""The fingerprint by which a report is matched to its input."""

import hashlib
import json
from typing import Any

from abalo.core.records import plain
from abalo.design.dynamics import Dynamics
from abalo.subjects.building.building import Building
from abalo.subjects.building.dynamics import dynamics_digest
from abalo.subjects.site.resolve import Site

# Keys of the file that count by what was read from them, and not as they were written.
_COUNTED_AS_READ: dict[str, Any] = {
    "storeys": True,
    "units": True,
    "overrides": True,
    "site": {"logs", "map"},
    "design": {"spectrum", "extend"},
    "history": {"records", "dt", "unit", "seed"},
    "frame": {"model", "sections"},
    "analysis": {"results"},
}


def fingerprint(building: Building, site: Site, dynamics: Dynamics) -> str:
    """Return the SHA-256 of the input as it was understood: comments, layout, units and file names do not count."""
    logs = []
    for hole in site.holes:
        logs.append(
            [(layer.bottom_m, layer.n_spt, layer.vs_m_s, layer.material) for layer in hole.log.layers]
        )
    content: dict[str, object] = {
        "file": building.file.model_dump(exclude=_COUNTED_AS_READ, exclude_defaults=True),
        "overrides": building.overrides,
        "dynamics": dynamics_digest(dynamics),
        "storeys": [storey.model_dump(exclude_defaults=True) for storey, _ in building.storeys],
        "logs": logs,
        "map": _map_content(site),
    }
    if building.base_m:
        content["base_m"] = building.base_m
    if building.results:
        results = building.results
        content["results"] = [results.analyses, results.permanent_kn, results.live_kn]
    if building.frame_source and building.frame_source.model:
        from abalo.structures.frame.digest import frame_digest

        content["model"] = frame_digest(building.frame_source.model.frame)
    return hashlib.sha256(json.dumps(plain(content), sort_keys=True).encode()).hexdigest()


def _map_content(site: Site) -> object:
    """Return what identifies the site's map: the edition of one that comes with Abalo, or all of the user's own."""
    zoning = site.zoning
    if zoning is None:
        return None
    if zoning.shipped:
        return zoning.edition
    return [zoning.edition, zoning.contours, zoning.coverage, zoning.area]
