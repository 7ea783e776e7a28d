"""The mistakes in what a user says of a site. The place, the zone, the map, the soil and each log are judged apart."""

from dataclasses import replace

from abalo.codes.common.base import Code
from abalo.core.faults import Faults
from abalo.core.notes import InputError
from abalo.subjects.site.actions import Shaking
from abalo.subjects.site.request import SiteRequest
from abalo.subjects.site.resolve import Site, with_soil


def soil_faults(request: SiteRequest, code: Code) -> list[InputError]:
    """Return the faults of the stated soil class and of each borehole log."""
    faults = Faults()
    with faults.caught():
        with_soil(Site(), replace(request, logs=()), code)
    for log in request.logs:
        with faults.caught():
            with_soil(Site(), replace(request, soil=None, logs=(log,)), code)
    return list(faults)


def location_faults(request: SiteRequest, code: Code) -> list[InputError]:
    """Return the faults that the place, the zone and the map have whatever else is stated, or is missing."""
    blank = SiteRequest(where=request.where, folder=request.folder, values=request.values)
    faults = []
    if request.place is not None:
        faults += _faults_of("place", replace(blank, place=request.place), code)
    if request.zone is not None:
        faults += _faults_of("zone", replace(blank, zone=request.zone), code)
    if request.map is not None and "map" in code.keys:
        # A map is opened only for a site that has a position or a zone, so this one is lent a zone.
        faults += _faults_of("map", replace(blank, map=request.map, zone=code.zones[0]), code)
    return faults


def _faults_of(name: str, request: SiteRequest, code: Code) -> list[InputError]:
    """Return the faults of the one field that a request is about, and those of the file that it names."""
    faults = Faults()
    with faults.caught():
        shaking = Shaking(request, code, use=None)
        if shaking.is_known:
            shaking.actions(None)
    where = request.where(name)
    kept = []
    for fault in faults:
        is_in_named_file = fault.where is not None and fault.where.file not in (None, where.file)
        if fault.where == where or is_in_named_file:
            kept.append(fault)
    return kept
