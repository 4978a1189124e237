// How each block of blocks.py is set.
#import "formulas.typ": formulas
#import "tables.typ": fitted

#let ink = rgb("#1c3d5e")
#let faint = luma(85)
#let alarm = rgb("#b3261e")
#let tallest-plot = 230mm

#let caption(word, title) = {
  counter(word).step()
  text(9.5pt)[#strong[#word #context counter(word).display().] #title]
}

#let answer(part) = block(
  width: 100%,
  inset: 11pt,
  above: 1.1em,
  below: 1.1em,
  fill: rgb("#eef2f6"),
  stroke: 0.6pt + ink,
  breakable: false,
  align(center, stack(spacing: 9pt, part.label, text(20pt, weight: "bold", part.figure), part.remark)),
)

#let formula(part, words) = block(breakable: false, above: 1em, below: 1em, {
  block(below: 0.7em, text(9.5pt, part.label + h(1fr) + if part.clause != "" { text(faint)[(#part.clause)] }))
  set par(leading: 0.9em)
  let signed(value) = if type(value) == array { value.map(signed) } else { value.replace(regex("^-"), "−") }
  let numbers = part.numbers.pairs().map(((name, value)) => (name, signed(value))).to-dict()
  // Each step is one piece, so that a long formula breaks only before a sign of equality.
  let steps = formulas.at(part.name)(numbers + words.in_formulas)
  let pieces = steps.map(step => text(10pt, top-edge: "bounds", bottom-edge: "bounds", $display(step)$))
  pad(left: 8mm, layout(area => pieces
    .map(piece => {
      let factor = calc.min(1, area.width / measure(piece).width)
      box(if factor < 1 { scale(factor * 100%, reflow: true, box(piece)) } else { piece })
    })
    .join([ ])))
})

#let signatures(part, words) = {
  let blank(label, filled: []) = stack(
    spacing: 2.5pt,
    filled,
    line(length: 100%, stroke: 0.4pt),
    text(7.5pt, faint, label),
  )
  for (position, name) in part.people {
    block(breakable: false, above: 2em, grid(
      columns: (1.5fr, 1fr, 1.4fr, 0.8fr),
      column-gutter: 5mm,
      align: (left + bottom, ..(center + bottom,) * 3),
      pad(bottom: 9pt, position), blank(words.signature), blank(words.name, filled: name), blank(words.date),
    ))
  }
}

#let render(part, words) = if part.kind == "Heading" {
  heading(part.text)
} else if part.kind == "Chapter" {
  pagebreak(weak: true)
  counter(heading).update(0)
  heading(numbering: none, text(16pt, part.text))
} else if part.kind == "Paragraph" {
  block(part.text)
} else if part.kind == "Note" {
  block(above: 0.7em, text(9pt, faint, part.text))
} else if part.kind == "Notice" {
  block(width: 100%, inset: 8pt, stroke: (left: 2.5pt + alarm), fill: alarm.lighten(93%), strong(part.text))
} else if part.kind == "Answer" {
  answer(part)
} else if part.kind == "Particulars" {
  grid(
    columns: (36%, 1fr),
    column-gutter: 4mm,
    row-gutter: 0.62em,
    ..part.rows.map(((name, value)) => (text(faint, name), value)).flatten(),
  )
} else if part.kind == "Table" {
  if part.title != none { block(sticky: true, above: 1.2em, below: 0.5em, caption(words.table, part.title)) }
  block(breakable: part.rows.len() > 8 or part.rows.flatten().join(default: "").len() > 3000, fitted(part))
} else if part.kind == "Formula" {
  formula(part, words)
} else if part.kind == "Figure" {
  block(breakable: false, above: 1.2em, below: 1.2em, {
    layout(area => {
      let drawn(..size) = image(bytes(part.svg), format: "svg", ..size)
      let wide = drawn(width: area.width)
      if measure(wide).height > tallest-plot { align(center, drawn(height: tallest-plot)) } else { wide }
    })
    block(above: 0.5em, caption(words.figure, part.caption))
  })
} else if part.kind == "Signatures" {
  signatures(part, words)
}
