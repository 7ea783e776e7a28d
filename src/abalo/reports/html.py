"""A document as a fragment of HTML, for notebooks."""

import base64
from collections.abc import Iterable
from html import escape

from abalo.core.language import Translator
from abalo.reports import document as model
from abalo.reports.mathematics import Node, split_symbol


def render_html(document: model.Document) -> str:
    head = f"<h3>{escape(document.title)}</h3><p>{escape(document.subtitle)}</p>"
    body = "".join(_block(block, document.t) for block in document.blocks)
    return f'<div lang="{document.t.lang}">{head}{body}</div>'


def _each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _block(block: model.Block, t: Translator) -> str:
    match block:
        case model.Heading(text, level):
            return _each(f"h{level + 3}", [text])
        case model.Paragraph(text):
            return _each("p", [text])
        case model.Bullets(items):
            return f"<ul>{_each('li', items)}</ul>"
        case model.Callout(tone, title, text):
            ink, tint = model.TONES[tone]
            style = f"border-left:4px solid #{ink};background:#{tint};color:#111;padding:.6em 1em"
            return f'<p style="{style}">{_each("strong", [title])}<br>{escape(text)}</p>'
        case model.Facts(rows):
            left = 'style="text-align:left"'
            cells = (
                f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>"
                for label, value in rows
            )
            return f"<table>{''.join(cells)}</table>"
        case model.Table(caption, columns):
            body = "".join(f"<tr>{_each('td', row)}</tr>" for row in block.rows(t))
            head = "".join(map(_heading, columns))
            return f"<table>{_each('caption', [caption])}<tr>{head}</tr>{body}</table>"
        case model.Equation(label, sides, reference):
            math = "<mo>=</mo>".join(map(_mathml, sides))
            return f'<p>{escape(label)} {_each("small", [reference])}</p><math display="block">{math}</math>'
        case model.Figure(_, caption):
            source = f"data:image/png;base64,{base64.b64encode(block.png).decode()}"
            image = f'<img src="{source}" alt="{escape(caption)}" width="680" style="max-width:100%">'
            return f"<figure>{image}{_each('figcaption', [caption])}</figure>"
        case model.Signature(lines, date):
            return f"<hr>{_each('p', [*lines, date])}"


def _heading(column: model.Column) -> str:
    letter, subscript = split_symbol(column.symbol)
    unit = f" ({escape(column.unit)})" if column.unit else ""
    return f"<th>{escape(column.title)} {_each('i', [letter])}{_each('sub', [subscript])}{unit}</th>"


def _mathml(node: Node) -> str:
    kind, *parts = node
    match kind:
        case "symbol":
            letter = f"<mi>{escape(parts[0])}</mi>"
            return f"<msub>{letter}<mtext>{escape(parts[1])}</mtext></msub>" if parts[1] else letter
        case "number" | "operator" | "text":
            tag = {"number": "mn", "operator": "mo", "text": "mtext"}[kind]
            return f"<{tag}>{escape(parts[0])}</{tag}>"
        case "fence":
            return f"<mrow><mo>{parts[0]}</mo>{_mathml(parts[2])}<mo>{parts[1]}</mo></mrow>"
    tag = {"row": "mrow", "fraction": "mfrac", "power": "msup", "root": "msqrt"}[kind]
    return f"<{tag}>{''.join(map(_mathml, parts))}</{tag}>"
