"""The clipboard's plain text and HTML, as spreadsheets fill them.

The markup follows what the programs write. Excel 2007 and later declare their separators and each class's format in
a style sheet, and give only the shown text; earlier versions add ``x:num``. LibreOffice gives ``sdval``, with the
locale's decimal mark, and ``sdnum``. Excel ends rows with CRLF on Windows, and with CR on a Mac, but for the last.
"""

from dataclasses import dataclass
from html import escape


@dataclass(frozen=True)
class Number:
    """A cell that holds `value`, and shows it as `shown` under its format."""

    shown: str
    value: float
    format: str = "#,##0"


@dataclass(frozen=True)
class Merged:
    """A text over several cells. Those that it covers are None."""

    shown: str
    columns: int = 1
    rows: int = 1


def _shown(cell):
    return getattr(cell, "shown", cell) or ""


def _plain(rows, line_end):
    lines = []
    for cells in rows:
        texts = []
        for text in map(_shown, cells):
            if "\n" in text or "\t" in text:
                text = '"' + text.replace('"', '""') + '"'
            texts.append(text)
        lines.append("\t".join(texts))
    return line_end.join(lines)


def _table(rows, number_attributes):
    html = "<table border=0 cellpadding=0 cellspacing=0>\n<!--StartFragment-->\n"
    for cells in rows:
        html += " <tr height=20>\n"
        for cell in cells:
            attributes = ""
            if isinstance(cell, Number):
                attributes = number_attributes(cell)
            elif isinstance(cell, Merged):
                attributes = f"colspan={cell.columns} rowspan={cell.rows}"
            if cell is not None:
                text = escape(_shown(cell)).replace("\n", "<br>")
                html += f"  <td {attributes}>{text}</td>\n"
        html += " </tr>\n"
    return html + "<!--EndFragment-->\n</table>"


def excel(rows, lang="en", *, has_values=False, is_mac=False):
    """Return Excel's text and HTML. With `has_values`, the HTML has ``x:num``."""
    decimal, thousands = (",", ".") if lang == "pt" else (".", ",")

    def number_attributes(cell):
        return "class=xl65 align=right" + (f' x:num="{cell.value!r}"' if has_values else "")

    html = rf"""<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head>
<meta name=ProgId content=Excel.Sheet>
<link id=Main-File rel=Main-File href="/named-by-the-paste/clip.htm">
<style>
<!--table
    {{mso-displayed-decimal-separator:"\{decimal}";
    mso-displayed-thousand-separator:"\{thousands}";}}
.xl65
    {{mso-number-format:"\#\,\#\#0";}}
-->
</style></head><body>{_table(rows, number_attributes)}<img src="/named-by-the-paste/image001.png"></body></html>"""
    return _plain(rows, "\r") if is_mac else _plain(rows, "\r\n") + "\r\n", html


def libreoffice(rows, lang="en"):
    """Return LibreOffice Calc's text and HTML."""

    def number_attributes(cell):
        value = repr(cell.value).replace(".", "," if lang == "pt" else ".")
        return f'align="right" sdval="{value}" sdnum="{1046 if lang == "pt" else 1033};0;{cell.format}"'

    head = '<meta name="generator" content="LibreOffice 7.6 (Linux)"/>'
    return _plain(
        rows, "\n"
    ) + "\n", f"<html><head>{head}</head><body>{_table(rows, number_attributes)}</body></html>"


def plain(text):
    """Return a clipboard that has only text."""
    return text, ""
