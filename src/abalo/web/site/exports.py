"""The site's files for design programs, named in words."""

from abalo.commands.site.result import SiteResult
from abalo.core.language import Translator
from abalo.core.spectrum import Spectrum
from abalo.results.working import spoken
from abalo.subjects.site.export_files import spectrum_files
from abalo.subjects.spectra.files import kind

# The name of each kind of file, with the unit of its ordinates.
_PROGRAMS = {"sap2000": "SAP2000 (g)", "etabs": "ETABS (g)", "robot": "Robot (m/s²)", "csv": "CSV (g)"}


def site_extras(result: SiteResult, t: Translator) -> dict[str, object]:
    """Return whether the site has an action, and the title and the files of each spectrum that is exported."""
    t = spoken(t, result.terms)
    spectra = []
    for exports in result.exports:
        for direction, spectrum in exports.spectra:
            names = spectrum_files(exports, direction, spectrum)
            files = [{"program": _PROGRAMS[program], "name": names[program].path} for program in _PROGRAMS]
            spectra.append({"title": _title(exports.prefix, direction, spectrum, t), "files": files})
    return {"has_action": not result.needs_attention, "exports": spectra}


def _title(prefix: str, direction: str, spectrum: Spectrum, t: Translator) -> str:
    """Return what a spectrum is, with its type of action and the factors that it carries."""
    title = t(f"export.{spectrum.component}-{kind(spectrum)}")
    if direction:
        title += f" {direction}"
    if prefix:
        title += f", {t('action.' + prefix.removesuffix('_'))}"
    factors = [f"{symbol} = {t.number(value, '.3g')}" for symbol, value in spectrum.factors]
    if factors:
        title += f" ({'; '.join(factors)})"
    return title
