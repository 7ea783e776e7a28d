"""Write docs/rules.md from the rules in the code. A test fails when the page is out of date."""

from pathlib import Path

from abalo.codes import CODES
from abalo.core.language import Translator
from abalo.core.notes import Notes
from abalo.screening.rules import RULES

PAGE = Path(__file__).parents[1] / "docs" / "rules.md"
OPENING = """\
# Rules and their standing

<!-- Written by scripts/build_rules_page.py. Change the code or that script, not this page. -->

No standard's own text was read in writing Abalo. Each rule has one of these standings, and a report lists
the rules that it used.

| Standing | Meaning |
| --- | --- |
| printed in a study | Printed in Apolonio Neto (2021), Silva (2009) or Miranda (2010), which describe the 2006 edition |
| seen in a public source | Seen in other people's public readings of the 2023 edition: `manoeleng/portico-core`, `JHenriquesss/FreeCad_Automatic` and `candidoalfilho/hyperframe` on GitHub |
| 2006 rule, unconfirmed | Known for 2006 and not seen for 2023 |
| unconfirmed | Common practice, mostly ASCE 7's, that no source confirms for this code |
| Abalo's convention | A choice made where the code is silent |

A name in brackets replaces the rule's value when it is set under `[overrides]` in the
[building file](building-file.md). Clause numbers are those of the 2023 edition. No source gives the height
limits of the systems, so they are always listed as not checked.
"""


def _table(rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def page() -> str:
    t, parts = Translator("en"), [OPENING]
    for family in dict.fromkeys(name.partition(":")[0] for name in CODES):
        codes = [build({}, Notes()) for name, build in CODES.items() if name.startswith(f"{family}:")]
        rows = [["Rule", "Clause", *(f"`{code.id}`" for code in codes)], ["---"] * (2 + len(codes))]
        for rule in codes[-1].book.rules.values():
            standings = [t(f"standing.{code.book.rules[rule.id].standing}") for code in codes]
            rows.append([t(f"rule.{rule.id}"), rule.clause or "", *standings])
        parts.append(f"## {codes[-1].title.partition(':')[0]}\n\n{_table(rows)}")
    rows = [["Rule", "Standing"], ["---"] * 2]
    rows += [[t(f"rule.{rule.id}"), t(f"standing.{rule.standing}")] for rule in RULES]
    parts.append(f"## Screening\n\n{t('screen.rules-text')}\n\n{_table(rows)}")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
