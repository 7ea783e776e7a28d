"""A formula in Office Math (ECMA-376, part 1, 22.1), which Word shows as an equation that can be edited."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

from abalo.reports.mathematics import Node

_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"


def equation(sides: Sequence[Node]) -> str:
    body = _run("=").join(map(_node, sides))
    left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    return f'<m:oMathPara xmlns:m="{_NAMESPACE}">{left}<m:oMath>{body}</m:oMath></m:oMathPara>'


def _run(text: str, upright: bool = False) -> str:
    """Upright runs are normal text, which also keeps a decimal comma from being spaced as punctuation."""
    style = "<m:rPr><m:nor/></m:rPr>" if upright else ""
    return f'<m:r>{style}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _node(node: Node) -> str:
    kind, *parts = node
    match kind:
        case "symbol" if parts[1]:
            return f"<m:sSub><m:e>{_run(parts[0])}</m:e><m:sub>{_run(parts[1], True)}</m:sub></m:sSub>"
        case "symbol" | "operator":
            return _run(parts[0].replace("·", "⋅"))
        case "number" | "text":
            return _run(parts[0], True)
        case "fraction":
            return f"<m:f><m:num>{_node(parts[0])}</m:num><m:den>{_node(parts[1])}</m:den></m:f>"
        case "power":
            return f"<m:sSup><m:e>{_node(parts[0])}</m:e><m:sup>{_node(parts[1])}</m:sup></m:sSup>"
        case "root":
            no_degree = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
            return f"<m:rad>{no_degree}<m:e>{_node(parts[0])}</m:e></m:rad>"
        case "fence":
            ends = f'<m:dPr><m:begChr m:val="{parts[0]}"/><m:endChr m:val="{parts[1]}"/></m:dPr>'
            return f"<m:d>{ends}<m:e>{_node(parts[2])}</m:e></m:d>"
    return "".join(map(_node, parts))
