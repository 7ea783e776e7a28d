"""The verdict on every building, in the order in which to attend to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from abalo.commands.screen import cells
from abalo.commands.screen.fields import STRUCTURES
from abalo.commands.screen.inventory import DIRECTIONS, Inventory
from abalo.commands.screen.seismicity import Seismicity
from abalo.commands.screen.sites import LOCATED_BY, Location, Sites, locate
from abalo.core.arrays import Array, Flags, Indices
from abalo.core.language import Translator
from abalo.core.notes import InputError, Where, translator
from abalo.screening import demand, stock, verdicts
from abalo.screening.capacity import MOST_STOREYS
from abalo.screening.stock import HIGH, LOW, Capacity, Stock
from abalo.screening.verdicts import AT_LIMIT_PERCENT, UNREAL_INDEX, UNUSUAL_INDEX, VERDICTS, Judgement

# What a visit should know, even of a building that was not screened.
_LASTING_FLAGS = ("captive-columns", "open-ground-storey", "detail-ignored")


@dataclass(frozen=True)
class ScreenedBuilding:
    """`is_index` and `is0_index` are the worst ends of their ranges; with `verdict_flips` the best ends would pass.

    A building that is `incomplete` or `outside_method` has no rank, and has the `row` and `reason` of its first fault.
    """

    rank: int | None
    id: str
    name: str | None
    verdict: str
    is_index: float | None
    is0_index: float | None
    reserve_percent: float | None
    governing_storey: int | None
    governing_direction: str | None
    occupants: int | None
    costliest_item: str | None
    costliest_is_assumed: bool
    is_best_index: float | None
    is0_best_index: float | None
    verdict_flips: bool
    e0_index: float | None
    sd: float | None
    td: float | None
    storey_count: int | None
    place: str | None
    zone: str | None
    ag_g: float | None
    soil: str | None
    use: str | None
    shiga_i1_cm2_m2: float | None
    shiga_i2_kgf_cm2: float | None
    shiga_vulnerable: bool | None
    lat: float | None
    lon: float | None
    located_by: str | None
    flags: tuple[str, ...]
    row: int
    reason: str | None
    message: str | None


KEYS = tuple(field.name for field in fields(ScreenedBuilding))


@dataclass(frozen=True, eq=False)
class Ranking(Sequence[ScreenedBuilding]):
    """The buildings from the most urgent, held as columns. A building's place among them is its position."""

    columns: Mapping[str, list[Any]]
    """Each field of `ScreenedBuilding` but the message, by position."""
    order: Indices
    """The index in the stock of the building at each position."""
    faults: Mapping[int, Sequence[InputError]]
    """Why a building was not screened, by its index in the stock."""
    sure_index: Array
    """The Is that a pass may rest on, by index in the stock. It is 0 where the survey is doubtful."""

    def __len__(self) -> int:
        return len(self.order)

    def __repr__(self) -> str:
        return f"<{len(self)} buildings>"

    @overload
    def __getitem__(self, index: int) -> ScreenedBuilding: ...
    @overload
    def __getitem__(self, index: slice) -> list[ScreenedBuilding]: ...
    def __getitem__(self, index: int | slice) -> ScreenedBuilding | list[ScreenedBuilding]:
        if isinstance(index, slice):
            return [self[position] for position in range(len(self))[index]]
        values = {key: column[index] for key, column in self.columns.items()}
        return ScreenedBuilding(**values, message=self.message(index, Translator("en")))

    @cached_property
    def unranked_count(self) -> int:
        """Return how many buildings could not be screened. They have the first positions."""
        return self.columns["rank"].count(None)

    def message(self, index: int, t: Translator) -> str | None:
        """Return why the building at this position was not screened, or None if it was."""
        faults = self.faults.get(int(self.order[index]), ())
        return " ".join(_without_file(fault).text(t) for fault in faults) or None

    def table(self, lang: str) -> dict[str, list[Any]]:
        """Return all the columns, with the messages in this language."""
        t = translator(lang)
        messages = [self.message(position, t) for position in range(self.unranked_count)]
        return {**self.columns, "message": messages + [None] * (len(self) - len(messages))}


def _without_file(fault: InputError) -> InputError:
    return fault.at(replace(fault.where or Where(), file=None, sheet=None))


def rank(
    inventory: Inventory, surveyed: Stock, assessed: Capacity, sites: Sites, seismicity: Seismicity
) -> Ranking:
    """Return the buildings with their verdicts, from the most urgent. It adds its faults and flags to `inventory`."""
    is_masonry, is_outside = _set_aside_outside_method(inventory, sites, len(seismicity.code.soils))
    occupants = _occupants(inventory)
    location = locate(inventory, sites)
    is_screened = np.ones(len(inventory.ids), bool)
    is_screened[list(inventory.faults)] = False

    period_s = demand.period_s(surveyed.height_m)
    index = np.where(is_screened, assessed.index, np.nan)
    demand_index = np.where(is_screened, sites.demand(seismicity, period_s), np.nan)
    inventory.distrust("unusually-strong", index[LOW] > UNREAL_INDEX)
    sure_index, is_above_heights = verdicts.sure_index(surveyed, assessed, inventory.is_doubtful)
    inventory.flag("sd-above-heights", is_above_heights)
    judgement = verdicts.judge(
        index=index,
        demand=demand_index,
        sure_index=sure_index,
        sure_demand=_sure_demand(sites, seismicity, period_s=period_s, highest_demand=demand_index[HIGH]),
        is_screened=is_screened,
        is_outside=is_outside,
        is_doubtful=inventory.is_doubtful,
    )
    _flag_verdicts(inventory, judgement)
    _drop_flags_of_unscreened(inventory, is_screened)

    order = verdicts.order_of_attention(judgement, occupants=occupants, is_masonry=is_masonry)
    listing = _Listing(order, is_screened)
    columns = {
        **_inventory_columns(listing, inventory, occupants),
        **_verdict_columns(listing, judgement),
        **_structure_columns(listing, surveyed, assessed),
        **_site_columns(listing, sites, seismicity, location),
    }
    in_order = {key: columns[key] for key in KEYS if key != "message"}
    return Ranking(in_order, order, dict(inventory.faults), sure_index)


def _sure_demand(sites: Sites, seismicity: Seismicity, *, period_s: Array, highest_demand: Array) -> Array:
    """Return the Is0 that no doubt can raise: where the zone is doubtful, that of the highest zone."""
    is_doubtful = sites.where(lambda shaking: shaking.is_doubtful)
    if not is_doubtful.any():
        return highest_demand
    highest_zone = seismicity.of_zone(seismicity.code.zones[-1])
    moved_sites = replace(sites, shakings=[highest_zone], which=np.zeros_like(sites.which))
    in_highest_zone = moved_sites.demand(seismicity, period_s)[HIGH]
    return np.where(is_doubtful, np.maximum(highest_demand, in_highest_zone), highest_demand)


def _set_aside_outside_method(inventory: Inventory, sites: Sites, soil_count: int) -> tuple[Flags, Flags]:
    """Return the masonry buildings, and all that are outside the method. That reason replaces any other fault."""
    building_of_row = inventory.buildings.of
    structure = inventory.by_building("structure")[LOW]
    stated_storeys = inventory.by_building("storey_count")[LOW]
    listed_storeys = inventory.buildings.most(inventory.storey)
    count_differs = ~np.isnan(stated_storeys) & (stated_storeys != listed_storeys)
    inventory.fault(
        count_differs[building_of_row],
        "storey-count-differs",
        "storey_count",
        stated=stated_storeys[building_of_row],
        listed=listed_storeys[building_of_row],
    )

    # By the fault's code: the buildings that have it, and the column that it points to.
    reasons = {}
    for index, name in enumerate(STRUCTURES):
        if name != "concrete":
            reasons[f"{name}-structure"] = (structure == index, "structure")
    reasons["too-tall"] = (np.fmax(stated_storeys, listed_storeys) > MOST_STOREYS, "storey")
    # Class F is one past the code's last.
    reasons["soil-f"] = (sites.soil[HIGH] == soil_count, "soil")

    is_outside = np.any([buildings for buildings, _ in reasons.values()], axis=0)
    for index in np.flatnonzero(is_outside).tolist():
        inventory.faults.pop(index, None)
    for code, (buildings, column) in reasons.items():
        inventory.fault(buildings[building_of_row], code, column, most=MOST_STOREYS)
    return structure == STRUCTURES.index("masonry"), is_outside


def _occupants(inventory: Inventory) -> Array:
    """Return each building's occupants. People come whole, so 1.200 is twelve hundred whatever the decimal mark."""
    counts = inventory.by_row("occupants", is_vital=False)[LOW]
    column = inventory.table.columns.get("occupants")
    if column:
        thousands = np.full(len(column.distinct), np.nan)
        for code, cell in enumerate(column.distinct):
            if type(cell) is str:
                thousands[code] = cells.thousands(cell)
        thousands_by_row = thousands[column.codes]
        counts = np.where(np.isnan(thousands_by_row), counts, thousands_by_row)
    is_fraction = counts % 1 > 0
    if is_fraction.any():
        inventory.note("unusual-cell", "occupants", is_fraction)
    return inventory.buildings.most(counts)


def _flag_verdicts(inventory: Inventory, judgement: Judgement) -> None:
    index_has_range = judgement.index[LOW] != judgement.index[HIGH]
    demand_has_range = judgement.demand[LOW] != judgement.demand[HIGH]
    inventory.flag("pass-withheld", judgement.is_withheld)
    inventory.flag("range", index_has_range | demand_has_range)
    inventory.flag("verdict-flips", judgement.flips)
    inventory.flag("at-limit", np.abs(judgement.reserve_percent) < AT_LIMIT_PERCENT)
    inventory.flag("unusually-strong", judgement.index[LOW] > UNUSUAL_INDEX)


def _drop_flags_of_unscreened(inventory: Inventory, is_screened: Flags) -> None:
    kept = {}
    for code, is_flagged in inventory.flags.items():
        stays = is_flagged if code in _LASTING_FLAGS else is_flagged & is_screened
        if stays.any():
            kept[code] = stays
    inventory.flags = kept


@dataclass(frozen=True, eq=False)
class _Listing:
    """Turns arrays in the order of the stock into lists in the order of the ranking, with None for a blank."""

    order: Indices
    is_screened: Flags

    def numbers(self, values: NDArray[Any], kind: type = float, is_shown: Flags | bool = True) -> list[Any]:
        """Return the values as Python's `kind`, rounded to 9 decimals. One that is not finite is a blank."""
        is_known = (np.isfinite(values) & is_shown)[self.order]
        listed = np.where(is_known, values[self.order], 0).round(9).astype(kind).astype(object)
        listed[~is_known] = None
        return list(listed)

    def results(self, values: NDArray[Any], kind: type = float) -> list[Any]:
        """Return the values as `numbers` does, but only for the buildings that were screened."""
        return self.numbers(values, kind, self.is_screened)

    def choices(
        self, choices: Sequence[Any], indices: NDArray[Any], is_shown: Flags | bool = True
    ) -> list[Any]:
        """Return the choice at each index. An empty choice, or an index of NaN, is a blank."""
        with_blank_last = np.fromiter([*(choice or None for choice in choices), None], object)
        chosen = np.where(is_shown, np.nan_to_num(indices, nan=-1), -1).astype(np.intp)
        return list(with_blank_last[chosen[self.order]])


def _inventory_columns(listing: _Listing, inventory: Inventory, occupants: Array) -> dict[str, list[Any]]:
    order = listing.order
    unranked_count = len(inventory.faults)
    ranked_count = len(order) - unranked_count
    names = inventory.text_by_building(_name_column(inventory))
    first_faults = [inventory.faults[index][0] for index in order[:unranked_count].tolist()]
    fault_rows = [fault.where and fault.where.row for fault in first_faults]
    first_rows = inventory.buildings.least(inventory.table.numbers)[order].tolist()
    return {
        "rank": [None] * unranked_count + list(range(1, ranked_count + 1)),
        "id": listing.choices(inventory.ids, np.arange(len(order))),
        "name": listing.choices(names.distinct, names.codes),
        "occupants": listing.numbers(np.round(occupants), int),
        "flags": _flags_of(inventory.flags, order),
        "row": fault_rows + first_rows[unranked_count:],
        "reason": [fault.code for fault in first_faults] + [None] * ranked_count,
    }


def _name_column(inventory: Inventory) -> str:
    """Return the column that has the buildings' names and is not that of their ids, or an empty text."""
    for column in ("name", "building"):
        if inventory.has(column) and column != inventory.id_column:
            return column
    return ""


def _flags_of(flags: Mapping[str, Flags], order: Indices) -> list[tuple[str, ...]]:
    """Return the codes of each building's flags, by position."""
    # With a bit for each flag, the codes are listed once for each combination, and not once for each building.
    bits = np.zeros(len(order), np.int64)
    for bit, is_flagged in enumerate(flags.values()):
        bits[is_flagged] |= 1 << bit
    codes_of = {}
    for combination in np.unique(bits).tolist():
        codes_of[combination] = tuple(code for bit, code in enumerate(flags) if combination & (1 << bit))
    return [codes_of[combination] for combination in bits[order].tolist()]


def _verdict_columns(listing: _Listing, judgement: Judgement) -> dict[str, list[Any]]:
    return {
        "verdict": listing.choices(VERDICTS, judgement.verdict),
        "is_index": listing.results(judgement.index[LOW]),
        "is0_index": listing.results(judgement.demand[HIGH]),
        "reserve_percent": listing.results(judgement.reserve_percent),
        "is_best_index": listing.results(judgement.index[HIGH]),
        "is0_best_index": listing.results(judgement.demand[LOW]),
        "verdict_flips": judgement.flips[listing.order].tolist(),
    }


def _structure_columns(listing: _Listing, surveyed: Stock, assessed: Capacity) -> dict[str, list[Any]]:
    is_screened = listing.is_screened
    governing = assessed.governing
    storey_count = surveyed.storey_count
    item_names, costliest = stock.costliest(surveyed, assessed)
    is_assumed = stock.is_assumed(surveyed, item_names, costliest) & is_screened
    shiga = stock.shiga(surveyed)
    has_shiga = is_screened & ~np.isnan(shiga.wall_index_cm2_m2)
    return {
        "governing_storey": listing.results(surveyed.storey[governing], int),
        "governing_direction": listing.choices(DIRECTIONS, surveyed.direction[governing], is_screened),
        "costliest_item": listing.choices(item_names, costliest, is_screened),
        "costliest_is_assumed": is_assumed[listing.order].tolist(),
        "e0_index": listing.results(assessed.worst.e0[governing]),
        "sd": listing.results(assessed.sd[LOW]),
        "td": listing.results(assessed.td[LOW]),
        "storey_count": listing.numbers(storey_count, int, storey_count > 0),
        "shiga_i1_cm2_m2": listing.results(shiga.wall_index_cm2_m2),
        "shiga_i2_kgf_cm2": listing.results(shiga.stress_kgf_cm2),
        "shiga_vulnerable": listing.numbers(shiga.is_vulnerable.astype(float), bool, has_shiga),
    }


def _site_columns(
    listing: _Listing, sites: Sites, seismicity: Seismicity, location: Location
) -> dict[str, list[Any]]:
    labels = [place and place.label for place in sites.places]
    zones = [shaking and shaking.zone for shaking in sites.shakings]
    ags_g = [shaking and round(shaking.ag_g, 9) for shaking in sites.shakings]
    return {
        "place": listing.choices(labels, sites.which),
        "zone": listing.choices(zones, sites.which),
        "ag_g": listing.choices(ags_g, sites.which),
        "soil": listing.choices([*seismicity.code.soils, "F"], sites.soil[HIGH]),
        "use": listing.choices(seismicity.code.uses, sites.use),
        "lat": listing.numbers(location.lat),
        "lon": listing.numbers(location.lon),
        "located_by": listing.choices(LOCATED_BY, location.located_by),
    }
