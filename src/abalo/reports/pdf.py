"""A document as a PDF. It reaches Typst as JSON, so that users' text stays text."""

import json
import tempfile
from pathlib import Path
from typing import Any

from abalo.core.language import Translator
from abalo.formats.folders import writing
from abalo.reports import document as model
from abalo.reports.mathematics import split_symbol


def render_pdf(document: model.Document) -> bytes:
    import typst

    data = {
        "lang": document.t.lang,
        "title": document.title,
        "subtitle": document.subtitle,
        "footer": document.footer,
        "author": document.author,
        "colours": {
            "ink": model.INK,
            "faint": model.FAINT,
            "rule": model.RULE,
            "tint": model.TINT,
            **model.TONES,
        },
        "blocks": [_block(block, label, document.t) for block, label in document.numbered()],
    }
    with writing(Path(tempfile.tempdir or "TEMP")), tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "document.json").write_text(json.dumps(data), encoding="utf-8")
        (folder / "report.typ").write_bytes(Path(__file__).with_name("report.typ").read_bytes())
        for figure in document.figures:
            (folder / f"{figure.name}.png").write_bytes(figure.png)
        pdf = typst.compile(str(folder / "report.typ"), root=name, ignore_system_fonts=True)
    assert isinstance(pdf, bytes)
    return pdf


def _block(block: model.Block, number: str, t: Translator) -> dict[str, Any]:
    fields: dict[str, Any] = vars(block)
    if isinstance(block, model.Table):
        columns = [
            {
                "title": one.title,
                "symbol": split_symbol(one.symbol),
                "unit": one.unit,
                "numeric": one.is_numeric,
            }
            for one in block.columns
        ]
        fields = {
            "caption": block.caption,
            "columns": columns,
            "rows": block.rows(t),
            "marked": list(block.marked),
        }
    elif isinstance(block, model.Figure):
        fields = {"caption": block.caption, "name": block.name}
    return {"kind": type(block).__name__.lower(), "number": number, **fields}
