"""The site, its soil and its spectrum, as they stand in the reports of `site` and `check`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from abalo.codes.common.base import TYPES, Hole
from abalo.core.language import Translator, Word
from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.design.results import UserSpectrum
from abalo.places.portugal import Concelho
from abalo.reports.document import Block, Column, Facts, Figure, Heading, Paragraph, Table
from abalo.results.working import Writer
from abalo.subjects.site.resolve import ACTION_ID, Action, Site
from abalo.zoning.contours import ContourMap

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

# The symbol and the unit of each parameter that a code may give, in the order of the table.
_PARAMETERS = {
    "ca": ("C_a", ""),
    "cv": ("C_v", ""),
    "ags0_g": ("a_gs0", "g"),
    "ags1_g": ("a_gs1", "g"),
    "ss_g": ("S_S", "g"),
    "s1_g": ("S_1", "g"),
    "fa": ("F_a", ""),
    "fv": ("F_v", ""),
    "sds_g": ("S_DS", "g"),
    "sd1_g": ("S_D1", "g"),
    "t0_s": ("T_0", "s"),
    "ts_s": ("T_S", "s"),
    "ag_m_s2": ("a_g", "m/s²"),
    "s": ("S", ""),
    "tb_s": ("T_B", "s"),
    "tc_s": ("T_C", "s"),
    "td_s": ("T_D", "s"),
    "plateau_m_s2": ("S_e,max", "m/s²"),
    "plateau_g": ("S_a,max", "g"),
}
# The format of a number, by its unit.
_FORMATS = {"": ".2f", "s": ".3f", "g": ".4f", "m/s²": ".4f"}
# Half of the last digit with which ag is printed.
_AG_ROUNDING_G = 5e-5

Fact = tuple[str, str]


def site_name(site: Site, t: Translator) -> str:
    """Return the site's name, or else its coordinates."""
    if site.place:
        return site.place
    if site.lat is None:
        return t("site.unnamed")
    return t("site.point", lat=site.lat, lon=site.lon)


def titled(text: str, action: Action, t: Translator) -> str:
    """Return a title with the action's name after it, in a code that names its actions."""
    if action.id == ACTION_ID:
        return text
    name = t(f"action.{action.id}")
    return f"{text} ({name})"


def site_facts(site: Site, actions: Sequence[Action], t: Translator) -> list[Fact]:
    """Return the labels and values that state the place, its zone and ag, its category and its soil."""
    facts = _place_facts(site, t)
    for action in actions:
        if action.agr_g and action.ag_g:
            text = t(
                "site.reference-value",
                agr=G * action.agr_g,
                factor=action.importance,
                ag=G * action.ag_g,
                source=source_of(action.basis, site.zoning, t),
            )
            if action.zone:
                text = t("site.zoned-value", zone=action.zone, text=text)
            facts.append((titled(t("site.title"), action, t), text))
    first = actions[0]
    facts += _zone_facts(site, first, t)
    if first.category:
        facts.append((t("site.category"), _category_text(first, t)))
    if site.soil:
        soil = t(f"site.soil-{site.soil_basis}", soil=site.soil, name=Word(f"soil.{site.soil}"))
    else:
        soil = t("site.no-soil")
    facts.append((t("site.soil"), soil))
    return facts


def _place_facts(site: Site, t: Translator) -> list[Fact]:
    if site.place and site.code_id:
        text = t("site.municipality", place=site.place, code_id=site.code_id)
    elif site.place:
        text = site.place
    elif site.nearest:
        seat, away_km = site.nearest
        text = t("site.near", point=site_name(site, t), place=seat, km=away_km)
    else:
        return []
    return [(t("site.place"), text)]


def _zone_facts(site: Site, action: Action, t: Translator) -> list[Fact]:
    """Return the zone and ag of a code with one map, and their ranges if they have any."""
    if action.zone_range is None or action.ag_range_g is None or action.agr_g:
        return []
    low_zone, high_zone = action.zone_range
    low_g, high_g = action.ag_range_g
    zone = str(action.zone)
    if low_zone != high_zone:
        zone = t("site.zone-range", zone=action.zone, low=low_zone, high=high_zone)
    key = "site.ag-value" if low_g == high_g else "site.ag-range"
    ag = t(key, ag_g=round(action.ag_g or 0, 4), low=low_g, high=high_g)
    return [
        (t("site.zone"), zone),
        (t("site.ag"), ag),
        (t("site.source"), source_of(action.basis, site.zoning, t)),
    ]


def _category_text(action: Action, t: Translator) -> str:
    required = action.required_method or "nothing"
    if action.confirm_zone and required in ("nothing", "minimum-forces"):
        required = "confirm"
    return t("site.category-value", category=action.category, required=Word(f"required.{required}"))


def source_of(basis: str, zoning: ContourMap | None, t: Translator) -> str:
    """Return the words that say where a zone and its ag come from."""
    if basis == "stated" or zoning is None or zoning.shipped:
        return t(f"source.{basis}")
    return t("source.own-map", name=zoning.name, edition=zoning.edition, basis=Word(f"basis.{basis}"))


def site_section(
    site: Site, actions: Sequence[Action], writer: Writer, with_facts: bool = True
) -> Iterator[Block]:
    """Yield the section on the site: its facts, the working of its zone and ag, and a map."""
    t = writer.t
    yield Heading(t("site.heading"))
    if with_facts:
        yield Facts(site_facts(site, actions, t))
    yield Paragraph(t("site.text"))
    for action in actions:
        for equation in writer.equations(action.zone_steps):
            yield replace(equation, label=titled(equation.label, action, t))
    if _is_severe_end(actions[0]):
        yield Paragraph(t("site.severe-end", ag_g=actions[0].ag_g))
    if site.concelho:
        yield _concelho_figure(site.concelho, t)
    elif site.lat is not None and site.lon is not None:
        yield _locator_figure(site, site.lat, site.lon, t)


def _is_severe_end(action: Action) -> bool:
    """Return whether the action's ag is the end of a range, and not the estimate that the working gives."""
    if not action.zone_steps or not action.ag_g or action.agr_g:
        return False
    return bool(abs(action.zone_steps[-1].result - action.ag_g) > _AG_ROUNDING_G)


def _concelho_figure(concelho: Concelho, t: Translator) -> Figure:
    """Return a map of the zones around a concelho, for each type of action that it has."""
    from abalo.codes.ec8.siting import zones_by_concelho

    table = zones_by_concelho()
    zones = {}
    for name in TYPES:
        if table[concelho.code_id][name]:
            zones[t(f"action.{name}").capitalize()] = {code_id: row[name] for code_id, row in table.items()}

    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.maps import plots

        plots.portugal_locator(canvas, t, concelho, zones)

    return Figure("map", t("site.concelho-caption"), draw, height_cm=8)


def _locator_figure(site: Site, lat: float, lon: float, t: Translator) -> Figure:
    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.maps import plots

        plots.locator(canvas, t, lat, lon, site.place or t("site.unnamed"), site.zoning)

    caption = t("site.map-caption" if site.zoning else "site.locator-caption")
    return Figure("map", caption, draw, height_cm=7.6)


def holes_table(holes: tuple[Hole, ...], t: Translator) -> Table:
    """Return the table of each borehole's averages and class."""
    columns = [
        Column(t("column.hole"), [hole.name for hole in holes]),
        Column(t("column.depth"), [hole.depth_m for hole in holes], unit="m", spec=".2f"),
        Column("", [hole.n_spt for hole in holes], "N", spec=".1f"),
        Column("", [hole.vs_m_s for hole in holes], "V_s", "m/s", ".0f"),
        Column(t("column.soft-clay"), [float(hole.soft_clay_m) for hole in holes], unit="m", spec=".2f"),
        Column(t("column.class"), [hole.soil for hole in holes]),
        Column(t("column.reason"), [t(f"reason.{hole.reason}") for hole in holes]),
        Column(t("column.class-logged"), [hole.soil_logged for hole in holes]),
    ]
    return Table(t("logs.summary"), _filled(columns), t("logs.heading"))


def _filled(columns: list[Column]) -> list[Column]:
    """Return the columns that hold anything."""
    filled = []
    for column in columns:
        if any(value not in (None, "") for value in column.values):
            filled.append(column)
    return filled


def logs_section(site: Site, writer: Writer) -> Iterator[Block]:
    """Yield the section on the boreholes, if there are any: their classes, a plot, and each one's working."""
    if not site.holes:
        return
    t = writer.t
    yield Heading(t("logs.heading"))
    yield Paragraph(t("logs.text"))
    yield holes_table(site.holes, t)

    def draw_logs(canvas: "Canvas") -> None:
        from abalo.subjects.site import plots

        plots.logs(canvas, t, [hole.log for hole in site.holes])

    yield Figure("logs", t("logs.figure"), draw_logs, height_cm=7)
    for hole in site.holes:
        yield Heading(t("logs.hole", name=hole.name), level=2)
        yield _layers_table(hole, t)
        yield from writer.equations(hole.steps)


def _layers_table(hole: Hole, t: Translator) -> Table:
    layers = hole.log.layers
    counts = [t("logs.refusal") if layer.n_spt == math.inf else layer.n_spt for layer in layers]
    columns = [
        Column(t("column.top"), [layer.top_m for layer in layers], unit="m", spec=".2f"),
        Column(t("column.bottom"), [layer.bottom_m for layer in layers], unit="m", spec=".2f"),
        Column(t("column.blows"), [layer.blows for layer in layers]),
        Column("", counts, "N_i", spec=".4g"),
        Column("", [layer.vs_m_s for layer in layers], "V_i", "m/s"),
        Column(t("column.material"), [layer.material for layer in layers]),
    ]
    return Table(t("logs.layers", name=hole.name), _filled(columns), hole.name)


def parameters_table(site: Site, action: Action, t: Translator) -> Table:
    """Return the table of the spectrum's parameters, with a row for the site's soil class or for each class."""
    by_soil = action.parameters_by_soil or {str(site.soil): action.parameters or {}}
    rows = list(by_soil.values())
    columns = [Column(t("column.class"), [_class_name(soil, t) for soil in by_soil])]
    for name, (symbol, unit) in _PARAMETERS.items():
        if name in rows[0]:
            # Eurocode 8's soil factor S has a digit more than the other pure numbers.
            spec = ".3f" if name == "s" else _FORMATS[unit]
            columns.append(Column("", [row[name] for row in rows], symbol, unit, spec))
    if action.design_spectrum and action.parameters:
        # Eurocode 8's design spectrum is no multiple of the elastic one, and is flat from TB to TC.
        plateau_g = float(action.design_spectrum.sa_g(action.parameters["tb_s"]))
        columns.append(Column("", [G * plateau_g], "S_d,max", "m/s²", _FORMATS["m/s²"]))
    return Table(titled(t("spectrum.parameters"), action, t), columns, t("spectrum.heading"))


def _class_name(soil: str, t: Translator) -> str:
    return t("site.class-name", soil=soil, name=Word(f"soil.{soil}"))


def elastic_spectra(site: Site, action: Action) -> dict[str, Spectrum]:
    """Return the action's elastic spectra by soil class: the site's own, or else one for each class."""
    if action.spectrum:
        return {str(site.soil): action.spectrum}
    return dict(action.spectrum_by_soil or {})


def spectrum_section(
    site: Site,
    action: Action,
    writer: Writer,
    periods_s: Mapping[str, float],
    own: UserSpectrum | None = None,
) -> Iterator[Block]:
    """Yield the section on one action's spectrum: its parameters, their working, and a plot.

    Args:
        periods_s: The periods to mark on the curve that is used, by the name of each.
        own: The user's spectrum, if one is used in place of the code's.
    """
    t = writer.t
    spectra = elastic_spectra(site, action)
    if not spectra:
        return
    curves = {}
    if own:
        curves[t("plot.own-spectrum")] = own.spectrum
        curves[t("plot.code-spectrum")] = spectra[str(site.soil)]
    else:
        for soil in reversed(spectra):
            curves[_class_name(soil, t)] = spectra[soil]
        others = {"design": action.design_spectrum, "vertical": action.vertical_spectrum}
        for name, spectrum in others.items():
            if spectrum:
                curves[t(f"plot.{name}-spectrum")] = spectrum

    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.site import plots

        plots.spectra(canvas, t, curves, periods_s, own.below_code_s if own else ())

    percent = 100 * next(iter(spectra.values())).damping
    yield Heading(titled(t("spectrum.heading"), action, t))
    yield parameters_table(site, action, t)
    if round(percent, 6) == 5:
        yield from writer.equations(action.spectrum_steps)
    caption = t("spectrum.figure", percent=percent, ag_g=action.ag_g)
    if own:
        caption += " " + t("spectrum.own-figure", name=Path(own.file).name, percent=100 * own.damping)
    name = "spectrum" if action.id == ACTION_ID else f"{action.id}-spectrum"
    yield Figure(name, caption, draw, height_cm=6.5)
