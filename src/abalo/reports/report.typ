// Lays out document.json, which pdf.py writes. Strings are placed as they are and never evaluated.
#let doc = json("document.json")
#let colour(name) = rgb(doc.colours.at(name))
#let (ink, faint, rule, tint) = ("ink", "faint", "rule", "tint").map(colour)

#set document(title: doc.title, author: if doc.author == "" { () } else { doc.author })
#set text(font: "Libertinus Serif", size: 10.5pt, lang: doc.lang, number-type: "lining")
#set par(spacing: 0.9em, leading: 0.55em)
#set page(paper: "a4", margin: (x: 2cm, top: 2cm, bottom: 2.3cm), footer: context {
  set text(size: 8pt, fill: faint)
  grid(
    columns: (1fr, auto), stroke: (top: 0.4pt + rule), inset: (top: 4pt),
    doc.footer, counter(page).display("1 / 1", both: true),
  )
})
#show regex("[\\w,.]{1,8} = [\\d,.]{1,10}|(ASCE|NBR) \\d+"): box
#show heading: set text(fill: ink)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 1): set block(above: 1.6em, below: 0.8em)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 2): set block(above: 1.3em, below: 0.7em)

#let symbol-of(letter, subscript) = {
  let base = if letter.clusters().len() == 1 { symbol(letter) } else { math.upright(letter) }
  if subscript == "" { base } else { math.attach(base, b: math.upright(text(subscript))) }
}

#let formula(node) = {
  let (kind, ..parts) = node
  if kind == "symbol" { symbol-of(..parts) }
  else if kind == "number" { math.upright(text(parts.at(0))) }
  else if kind == "text" { math.upright(text(parts.at(0))) }
  else if kind == "operator" {
    if parts.at(0) == "Σ" { math.upright("Σ") } else { math.class("binary", parts.at(0)) }
  }
  else if kind == "row" { parts.map(formula).join() }
  else if kind == "fraction" { math.frac(..parts.map(part => math.display(formula(part)))) }
  else if kind == "power" { math.attach(formula(parts.at(0)), t: formula(parts.at(1))) }
  else if kind == "root" { math.sqrt(formula(parts.at(0))) }
  else { math.lr(symbol(parts.at(0)) + formula(parts.at(2)) + symbol(parts.at(1))) }
}

// Each side is a box of its true height, so that a long equation breaks at an equals sign.
#let equation(it) = block(breakable: false, above: 0.9em, below: 0.9em, {
  grid(
    columns: (1fr, auto), column-gutter: 1em,
    text(size: 9.5pt, it.label), text(size: 8.5pt, fill: faint, it.reference),
  )
  set text(top-edge: "bounds", bottom-edge: "bounds", size: 10pt)
  set par(leading: 0.7em, hanging-indent: 1.5em)
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  block(above: 0.6em, inset: (left: 1.5em), par(it.sides.enumerate().map(((index, side)) => {
    box(math.equation(math.display(if index > 0 { $= thick$ } + formula(side))))
  }).join(h(0.28em, weak: true) + sym.zws)))
})

#let caption(it) = text(size: 9pt, strong(it.number + ".") + " " + it.caption)

#let column-heading(column) = {
  let name = (
    if column.title != "" { strong(column.title) },
    if column.symbol.at(0) != "" { math.equation(symbol-of(..column.symbol)) },
  ).filter(part => part != none).join(" ")
  if column.unit == "" { name } else { name + linebreak() + "(" + column.unit + ")" }
}

#let data-table(it) = block(breakable: it.rows.len() > 16, above: 1.2em, below: 1.2em, {
  // Room for the caption and a few rows, or else the table starts on the next page.
  block(sticky: true, below: 0.5em, block(breakable: false, below: 0pt, height: 2.5cm) + v(-2.5cm) + caption(it))
  set text(size: 9pt, hyphenate: false)
  let longest = range(it.columns.len()).map(x => calc.max(0, ..it.rows.map(row => row.at(x).clusters().len())))
  let wordy = longest.any(length => length > 30)
  set table.cell(breakable: false)
  let to-fill-in = it.rows.all(row => row.last() == " ")
  table(
    columns: longest.map(length => if wordy { if length > 20 { calc.min(length, if it.columns.len() > 5 { 35 } else { 90 }) * 1fr } else { auto } } else { calc.max(length, 9) * 1fr }),
    align: (x, y) => (if it.columns.at(x).numeric { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (y: if to-fill-in and y > 0 { 5pt } else { 3.5pt }, right: 5pt, left: if x > 0 and not it.columns.at(x).numeric { 12pt } else { 5pt }),
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt + ink } else { 0.3pt + rule }, left: if to-fill-in and x > 0 { 0.3pt + rule }),
    fill: (x, y) => if y == 0 { tint } else if y - 1 in it.marked { rgb(doc.colours.bad.at(1)) },
    table.header(..it.columns.map(column-heading)),
    ..it.rows.enumerate().map(((y, row)) => row.map(cell => if y in it.marked { strong(cell) } else { cell })).flatten(),
  )
})

#let callout(it) = {
  let (edge, paper) = doc.colours.at(it.tone).map(rgb)
  block(width: 100%, fill: paper, stroke: (left: 3pt + edge), inset: 10pt, breakable: false, {
    text(size: 12pt, weight: "bold", fill: edge, it.title)
    parbreak()
    it.text
  })
}

#let draw = (
  heading: it => heading(level: it.level, it.number + h(0.7em) + it.text),
  paragraph: it => par(if it.small { text(size: 9pt, fill: faint, it.text) } else { it.text }),
  bullets: it => list(spacing: 0.7em, ..it.items),
  callout: callout,
  facts: it => block(breakable: it.rows.len() > 8 or it.roomy, grid(
    columns: (5.2cm, 1fr), row-gutter: if it.roomy { 1.15em } else { 0.6em }, column-gutter: 0.8em,
    ..it.rows.map(((label, value)) => (text(fill: faint, label), value)).flatten(),
  )),
  table: data-table,
  equation: equation,
  figure: it => block(breakable: false, above: 1.2em, below: 1.2em, {
    image(it.name + ".png", width: 100%, alt: it.caption)
    block(above: 0.4em, caption(it))
  }),
  signature: it => block(breakable: false, above: 1em, inset: (top: 1.6cm), grid(
    columns: (3fr, 2fr), column-gutter: 1.5cm, stroke: (top: 0.6pt), inset: (top: 5pt),
    it.lines.join(linebreak()), it.date,
  )),
)

#text(size: 19pt, weight: "bold", fill: ink, doc.title)
#block(above: 0.9em, below: 0.8em, text(size: 12pt, fill: faint, doc.subtitle))
#line(length: 100%, stroke: 0.8pt + ink)
// A paragraph stays with the figure, equation or signature that it introduces.
#for (it, next) in doc.blocks.zip(doc.blocks.slice(1) + ((kind: none),)) {
  let drawn = draw.at(it.kind)(it)
  let leads = it.kind == "paragraph" and next.kind in ("figure", "equation", "signature", "paragraph")
  if leads { block(sticky: true, drawn) } else { drawn }
}
