"""The working of one building, taken from the results of the whole stock."""

from collections.abc import Iterator, Mapping

import numpy as np

from abalo.core.formulas import Step
from abalo.screening import demand
from abalo.screening.capacity import BRITTLE_F, MODES, PAHO_WALLS, WALLS
from abalo.screening.condition import DAMAGE, ITEMS
from abalo.screening.stock import LOW, Capacity, Stock

# The method letters the items of SD, and leaves out g.
LETTERS = "abcdefhij"
_MASONRY = "1000 * min(beta, 1) * 0.6 * (0.45 * tau_0 + 0.25 * sigma_0) * A_{} / W"


def basic_steps(stock: Stock, found: Capacity, building: int, tau_mpa: Mapping[str, float]) -> Iterator[Step]:
    """E0 of the governing storey, at the low end of its range."""
    row, worst = found.governing[building], found.worst
    strengths = {name: float(values[row]) for name, values in vars(worst.strengths).items()}
    known = {
        "f_c": stock.fc_mpa[LOW, row],
        "beta": worst.beta[row],
        "n": stock.storey_count[building],
        "i": stock.storey[row],
        "phi": worst.phi[row],
        "W": stock.weight_above_kn[row],
        "tau_0": stock.masonry_mpa[0][row],
        "sigma_0": stock.masonry_mpa[1][row],
        **{f"A_{kind}": areas_m2[LOW, row] for kind, areas_m2 in stock.areas_m2.items()},
        **dict(zip(("C_c", "C_sc", "C_w", "C_mar", "C_ma", "C_a"), strengths.values(), strict=True)),
    }

    def step(label: str, formula: str, rule: str, result: float | None = None, governs: bool = False) -> Step:
        value = known[formula.partition(" = ")[0]] if result is None else result
        return Step(label, formula, known, value, "", rule, governs)

    def concrete(kinds: tuple[str, ...]) -> str:
        terms = [f"{tau_mpa[kind]:.6g} * A_{kind}" for kind in kinds if known[f"A_{kind}"] or len(kinds) < 3]
        return f"1000 * beta * ({' + '.join(terms)}) / W"

    yield step(
        "concrete-factor",
        "beta = f_c / 20" if known["f_c"] <= 20 else "beta = sqrt(f_c / 20)",
        "screen-index",
    )
    yield step("storey-factor", "phi = (n + 1) / (n + i)", "screen-index")
    yield step("column-strength", f"C_c = {concrete(('c1', 'c2'))}", "screen-strengths")
    optional = {
        "short": ("short-strength", f"C_sc = {concrete(('sc',))}", "screen-strengths"),
        "walls": ("wall-strength", f"C_w = {concrete(WALLS + PAHO_WALLS)}", "screen-walls"),
        "infill": ("infill-strength", "C_mar = 1000 * 0.6 * 0.85 * tau_0 * A_mar / W", "screen-masonry"),
        "confined": ("confined-strength", "C_ma = " + _MASONRY.format("ma"), "screen-masonry"),
        "unconfined": ("unconfined-strength", "C_a = " + _MASONRY.format("a"), "screen-masonry"),
    }
    yield from (step(*parts) for name, parts in optional.items() if strengths[name])
    ductility = BRITTLE_F if worst.is_brittle[row] else 1
    formulas = {
        "a": ("phi * (C_w + 0.7 * C_c)" if worst.has_walls[row] else "phi * C_c", "screen-index"),
        "b": (f"phi * (C_sc + 0.7 * C_w + 0.5 * C_c) * {BRITTLE_F}", "screen-short"),
        **{
            mode: (
                f"phi * ({a:g} * (C_mar + C_sc + C_a + C_ma) + {b:g} * C_w + {c:g} * C_c) * {ductility}",
                "screen-modes",
            )
            for mode, (a, b, c) in MODES.items()
        },
    }
    shown = [name for name in worst.candidates if name != "b" or worst.is_brittle[row]]
    for index, name in enumerate(shown):
        formula, rule = formulas[name]
        governs = len(shown) > 1 and index == worst.chosen[row]
        yield step(
            f"basic-{name}" if len(shown) > 1 else "basic",
            f"E_0 = {formula}",
            rule,
            worst.candidates[name][row],
            governs,
        )


def index_steps(stock: Stock, found: Capacity, building: int) -> Iterator[Step]:
    """SD and TD, if they were not stated, and Is."""
    sd, td = found.sd[LOW, building], found.td[LOW, building]
    if np.isnan(stock.sd[LOW, building]):
        values = {
            f"q_{letter}": found.factors[item][building] for letter, item in zip(LETTERS, ITEMS, strict=True)
        }
        yield Step("configuration", f"S_D = {' * '.join(values)}", values, sd, "", "screen-sd")
    if np.isnan(stock.td[LOW, building]):
        values = {
            f"t_{number}": found.factors[item][building] for number, item in enumerate((*DAMAGE, "age"), 1)
        }
        yield Step("deterioration", f"T_D = min({', '.join(values)})", values, td, "", "screen-td")
    values = {"E_0": found.worst.e0[found.governing[building]], "S_D": sd, "T_D": td}
    yield Step(
        "seismic-index", "I_s = E_0 * S_D * T_D", values, found.index[LOW, building], "", "screen-index"
    )


def demand_steps(
    height_m: float,
    ag_g: float,
    factors: Mapping[str, float],
    importance: float,
    index: float,
    demand_index: float,
) -> Iterator[Step]:
    """`factors` are the code's parameters for the soil."""
    (ct, x), period_s = demand.PERIOD_CONSTANTS, float(demand.period_s(np.asarray(height_m)))
    yield Step(
        "approximate-period", f"T_a = {ct} * h_n**{x}", {"h_n": height_m}, period_s, "s", "screen-demand"
    )
    share = round(factors["ags1_g"] / (factors["cv"] * ag_g), 9)
    cap = f"{'' if share == 1 else f'{share} * '}G_s * Z * U / (3 * T_a)"
    values = {"Z": ag_g, "G": factors["ca"], "G_s": factors["cv"], "U": importance, "T_a": period_s}
    yield Step(
        "demand-index",
        f"I_s0 = max(0.01, min(2.5 * Z * G * U / 3, {cap}))",
        values,
        demand_index,
        "",
        "screen-demand",
    )
    if index > 0:
        values = {"I_s": index, "I_s0": demand_index}
        reserve = float(demand.reserve_percent(index, demand_index))
        yield Step("reserve", "RCR = 100 * ((I_s - I_s0) / I_s)", values, reserve, "%", "screen-demand")
