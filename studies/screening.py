"""Miranda (2010): Hirosawa's screening of a portal and of four buildings."""

from itertools import pairwise
from typing import Any

from studies.published import table
from studies.rows import Part, Row, Study, Tolerance, Value, rounded, single
from studies.terminal import Terminal

ERRATA = {
    "E16": "Model II's 36,660 cm² of columns do not give its printed indices. The only whole number of its "
    "20 × 30 cm columns that does is 38, so the other rows take 22,800 cm². "
    "That is inferred, with no plan to check it.",
    "E17": "The text rounds two factors to 0.83 and 0.33. The tables, and Abalo, use 2.5/3 and 1/3.",
    "E18": "The reserves come from Is and Is0 already rounded to two decimals. No verdict changes.",
    "E19": "The text blames Model IV's first storey alone, where five fall short. Two floor areas are misprinted.",
    "E20": "Table 19 has reversed inequalities, equation 54 lacks a factor of 1000, and equation 21 has the "
    "wrong range of periods.",
}
HEADER = "id,storey,height_m,weight_kn,fc_mpa,ac1_m2,ac2_m2,sd,td,use,soil,zone"
PORTAL = "portal,1,2.8,22.4,20,0,0.16,1,1,I,C,2"
ROUNDING = Tolerance(amount=0.005)


def reproduce(terminal: Terminal) -> Study:
    storeys, cases = table("hirosawa_models"), table("hirosawa_demand")
    lines = [HEADER, PORTAL, *_building("as printed", "II", storeys, area="column_area_ac2_printed_cm2")]
    for case in cases:
        lines += _building(_name(case), case["model"], storeys, case["site_class"], case["zone"][0])
    for row in storeys:
        lines += _building(_storey(row), row["model"], storeys, weakest=row["storey"])
    terminal.save("inventory.csv", "\n".join(lines) + "\n")
    result = terminal.run("abalo screen inventory.csv --code nbr15421:2006 --json")
    found = {one["id"]: one for one in result["buildings"]}
    text = (
        "The inventory holds each model in every zone and site class. To show each storey's index, it also holds "
        "copies whose other storeys are made stronger. Weights take his 1 kgf = 10 N."
    )
    rows = [*_capacities(found, storeys), *_demands(found, cases)]
    return Study(
        "Screening",
        "Miranda (2010), *Avaliação da vulnerabilidade sísmica na realidade predial brasileira*, UFC.",
        "Miranda's tables are reproduced, with one column area inferred from his results",
        [Part("The portal and Models I to IV", text, terminal.typed(), rows)],
        ERRATA,
    )


def _name(case: dict[str, str]) -> str:
    return f"Model {case['model']}, zone {case['zone']}, class {case['site_class']}"


def _storey(row: dict[str, str]) -> str:
    return f"Model {row['model']}, storey {row['storey']}"


def _building(
    name: str,
    model: str,
    storeys: list[dict[str, str]],
    soil: str = "B",
    zone: str = "0",
    area: str = "column_area_ac2_cm2",
    weakest: str | None = None,
) -> list[str]:
    """A model's lines of the inventory. With `weakest`, the other storeys get four times their columns."""
    rows = [row for row in storeys if row["model"] == model]
    above_kn = [*(float(row["weight_above_kgf"]) / 100 for row in rows), 0]
    lines = []
    for row, (lower_kn, upper_kn) in zip(rows, pairwise(above_kn), strict=True):
        area_m2 = float(row[area]) / 1e4 * (1 if weakest in (None, row["storey"]) else 4)
        lines.append(
            f'"{name}",{row["storey"]},2.8,{lower_kn - upper_kn:.2f},20,0,{area_m2:.4f},'
            f"{row['sd']},{row['td']},III,{soil},{zone}"
        )
    return lines


def _capacities(found: dict[str, Any], storeys: list[dict[str, str]]) -> list[Row]:
    def by_storey(column: str, key: str) -> list[Value]:
        return [Value(row[column], found[_storey(row)][key], _storey(row)) for row in storeys]

    least = {row["model"]: row["is_index"] for row in storeys if row["storey"] == "1"}
    return [
        single("The portal's Is", "5", found["portal"]["is_index"], ROUNDING),
        single("The portal's Is0", "0.1", found["portal"]["is0_index"], ROUNDING),
        *(
            rounded(f"Is of Model {model}", index, found[f"Model {model}, zone 0, class A"]["is_index"])
            for model, index in least.items()
        ),
        Row("E0 of each storey", by_storey("e0", "e0_index"), ROUNDING),
        Row("Is of each storey", by_storey("is_index", "is_index"), ROUNDING),
        single(
            "E0 of Model II with its printed columns",
            "0.17",
            found["as printed"]["e0_index"],
            ROUNDING,
            erratum="E16",
            corrected="0.27",
        ),
    ]


def _demands(found: dict[str, Any], cases: list[dict[str, str]]) -> list[Row]:
    demands, reserves = [], []
    for case in cases:
        name = _name(case)
        demands.append(Value(case["is0_printed"], found[name]["is0_index"], name))
        reserves.append(
            Value(
                case["reserve_printed_percent"],
                found[name]["reserve_percent"],
                name,
                case["reserve_exact_percent"],
            )
        )
    words = {"true": "uncertain", "false": "pass"}
    verdicts = [
        Value(words[case["vulnerable_printed"]], found[_name(case)]["verdict"], _name(case))
        for case in table("hirosawa_verdicts")
    ]
    return [
        Row("Is0", demands, ROUNDING),
        Row("Reserves, %", reserves, Tolerance(amount=0.5), "E18", Tolerance(amount=0.01)),
        Row("Verdicts", verdicts),
    ]
