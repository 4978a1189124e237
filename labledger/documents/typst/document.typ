// The page of every document. All text arrives as JSON strings, which Typst never reads as markup.
#import "blocks.typ": faint, ink, render
#import "lettering.typ": lettering

#let doc = json(bytes(sys.inputs.document))
#let shortened(line, most) = {
  let letters = line.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { letters.join() }
}

#set document(title: doc.title + ". " + doc.reference)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: doc.language, hyphenate: false, ligatures: false)
#set text(number-width: "tabular")
#set par(leading: 0.55em, spacing: 0.9em)
#show: lettering

#set page(
  paper: "a4",
  margin: (left: 24mm, right: 16mm, top: 22mm, bottom: 20mm),
  header: text(8.5pt, faint, grid(
    columns: (auto, 1fr),
    align: (left, right),
    gutter: 1em,
    doc.title, shortened(doc.reference, 70),
  )),
  footer: context text(8.5pt, faint, {
    doc.words.software
    h(1fr)
    let (page, pages) = (counter(page).get(), counter(page).final()).map(count => str(count.first()))
    doc.words.page.replace("{page}", page).replace("{pages}", pages)
  }),
  foreground: if doc.stamp != none {
    rotate(-40deg, text(64pt, rgb("#b3261e30"), weight: "bold", doc.stamp))
  },
)

#set heading(numbering: if not doc.formal { "1" })
#show heading: set text(12pt, ink)
#show heading: set block(above: 1.4em, below: 0.75em)

#align(if doc.formal { center } else { left }, {
  if doc.logo != none { image(bytes(doc.logo), width: 60mm, height: 16mm, fit: "contain") }
  if doc.issuer != none { block(text(11.5pt, doc.issuer)) }
  block(above: 1.2em, below: 0.8em, text(20pt, ink, weight: "bold", doc.title))
  block(text(13pt, doc.subject))
})
#line(length: 100%, stroke: 0.9pt + ink)

// A signature never stands on a page without its heading, or without a line of what it signs.
#let signed-from = {
  let first = doc.blocks.position(part => part.kind == "Signatures")
  while doc.blocks.at(first - 1).kind in ("Heading", "Note") { first -= 1 }
  first
}
#for part in doc.blocks.slice(0, signed-from - 1) { render(part, doc.words) }
#block(sticky: true, width: 100%, render(doc.blocks.at(signed-from - 1), doc.words))
#block(breakable: doc.blocks.any(part => part.at("people", default: ()).len() > 8), width: 100%, above: 1.6em, {
  for part in doc.blocks.slice(signed-from) { render(part, doc.words) }
})
