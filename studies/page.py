"""Lays out docs/validation.md. Its fixed words are in page.md."""

from collections.abc import Sequence
from pathlib import Path
from string import Template

from studies import azores, ceara, regional_hazard, screening, tables, twelve_storeys
from studies.peer_tests import Comparison
from studies.published import ROOT
from studies.rows import NotRun, Study

PATH = ROOT / "docs/validation.md"
STUDIES = [one.reproduce for one in (ceara, twelve_storeys, regional_hazard, screening, azores)]
# Each table of page.md, and the folders of the tests that fill it. Any other folder goes under `others`.
TOPICS = {"design": "structures", "frames": "structures", "hazard": "hazard", "gmpe": "equations"}
TOPICS |= {"soil": "soil", "simulation": "soil"}


def text(studies: Sequence[Study], comparisons: Sequence[Comparison]) -> str:
    peers = {
        topic: tables.of_comparisons(one for one in comparisons if TOPICS.get(one.folder, "others") == topic)
        for topic in (*TOPICS.values(), "others")
    }
    template = Template(Path(__file__).with_name("page.md").read_text(encoding="utf-8"))
    return template.substitute(peers, summary=_summary(studies), studies="\n\n".join(map(section, studies)))


def _summary(studies: Sequence[Study]) -> str:
    lines = []
    for study in studies:
        rows = study.rows()
        count, parted = sum(len(row.values) for row in rows), sum(len(row.parted()) for row in rows)
        left = sum(isinstance(row, NotRun) for part in study.parts for row in part.rows)
        link = f"[{study.title}](#{study.title.lower().replace(' ', '-')})"
        outcome = study.outcome + (f". **{left} rows were not run**" if left else "")
        lines.append([link, str(count - parted), str(parted), outcome])
    return tables.markdown(
        ["Study", "Values that agree", "Under an erratum", "How far it goes"], lines, (1, 2)
    )


def section(study: Study) -> str:
    blocks = [f"## {study.title}", study.source]
    for part in study.parts:
        blocks += [f"### {part.title}", part.text]
        if part.commands:
            blocks.append("\n".join(["```text", *part.commands, "```"]))
        blocks.append(tables.of_part(part))
    errata = "\n".join(f"- **{name}.** {words}" for name, words in study.errata.items())
    return "\n\n".join([*blocks, "### Errata", errata])
