"""Seismic sources as OpenQuake's NRML 0.4."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import quoteattr

from abalo.core.records import Array


@dataclass(frozen=True, eq=False)
class Source:
    """An area, or with a single one of `points` a point, whose Gutenberg-Richter law is cut off at both ends."""

    name: str
    points: Array
    a: float
    b: float
    magnitudes: tuple[float, float]
    depth_km: float


def nrml(sources: Sequence[Source], name: str, warnings: str) -> bytes:
    """A catalogue tells nothing of the ruptures, so they are points. `warnings` are codes."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<nrml xmlns="http://openquake.org/xmlns/nrml/0.4" xmlns:gml="http://www.opengis.net/gml">',
        f"<!-- warnings: {warnings} -->",
        f"<sourceModel name={quoteattr(name)}>",
    ]
    for number, one in enumerate(sources, 1):
        places = " ".join(f"{value:.5f}" for value in one.points.ravel())
        kind, shape = (
            ("point", f"<gml:Point><gml:pos>{places}</gml:pos></gml:Point>")
            if len(one.points) == 1
            else (
                "area",
                f"<gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>{places}</gml:posList>"
                "</gml:LinearRing></gml:exterior></gml:Polygon>",
            )
        )
        lines += [
            f'<{kind}Source id="{number}" name={quoteattr(one.name)} tectonicRegion="Stable Continental Crust">',
            f" <{kind}Geometry>{shape}",
            "  <upperSeismoDepth>0</upperSeismoDepth>",
            f"  <lowerSeismoDepth>{max(30, 2 * one.depth_km):g}</lowerSeismoDepth>",
            f" </{kind}Geometry>",
            " <magScaleRel>PointMSR</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>",
            f' <truncGutenbergRichterMFD aValue="{one.a:.6f}" bValue="{one.b:.6f}"'
            f' minMag="{one.magnitudes[0]:g}" maxMag="{one.magnitudes[1]:g}"/>',
            ' <nodalPlaneDist><nodalPlane probability="1" strike="0" dip="90" rake="0"/></nodalPlaneDist>',
            f' <hypoDepthDist><hypoDepth probability="1" depth="{one.depth_km:g}"/></hypoDepthDist>',
            f"</{kind}Source>",
        ]
    return "\n".join([*lines, "</sourceModel>", "</nrml>", ""]).encode()
