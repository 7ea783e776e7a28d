"""A spectrum as files: our own CSV, and the bare two columns that design programs read."""

from collections.abc import Mapping

from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.core.version import FORMAT
from abalo.formats.output import csv_bytes

# SAP2000 and ETABS take ordinates with no unit and scale them in the load case; Robot takes accelerations.
PROGRAMS = {"sap2000": ("g", 1.0), "etabs": ("g", 1.0), "robot": ("m-s2", G)}


def kind(spectrum: Spectrum) -> str:
    return "reduced" if spectrum.reduced else "elastic"


def spectrum_csv(spectrum: Spectrum, about: Mapping[str, object]) -> bytes:
    facts = {
        "format": FORMAT,
        "origin": spectrum.origin,
        **about,
        "kind": kind(spectrum),
        "component": spectrum.component,
        "damping": f"{spectrum.damping:g}",
        "factors": "; ".join(f"{name} = {value:.10g}" for name, value in spectrum.factors) or "none",
    }
    columns = {"period_s": spectrum.period_s, "sa_g": spectrum.sa_g(spectrum.period_s).tolist()}
    return csv_bytes(columns, (f"{name}: {value}" for name, value in facts.items()))


def program_files(spectrum: Spectrum, stem: str) -> dict[str, bytes]:
    """One pair a line and nothing else, so the name carries the damping, the factors and the unit."""
    factors = [f"{name.replace('/', '-over-')}-{value:.4g}" for name, value in spectrum.factors]
    name = "_".join([stem, f"damping-{100 * spectrum.damping:g}pct", *factors])
    pairs = list(zip(spectrum.period_s, spectrum.sa_g(spectrum.period_s), strict=True))
    return {
        f"{program}/{name}_in-{unit}.txt": "".join(f"{t:.6f} {sa * size:.9f}\r\n" for t, sa in pairs).encode()
        for program, (unit, size) in PROGRAMS.items()
    }
