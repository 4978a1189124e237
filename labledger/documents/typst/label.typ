// The label of a unit of the material: as wide as a jar's, and as high as its text.
#import "lettering.typ": lettering

#let doc = json(bytes(sys.inputs.document))
#set document(title: doc.title)
#set text(font: "Libertinus Serif", size: 8.5pt, lang: doc.language, hyphenate: false, ligatures: false)
#set par(spacing: 0.7em, leading: 0.45em)
#set page(
  width: 100mm,
  height: auto,
  margin: 4mm,
  foreground: if doc.stamp != none { rotate(-20deg, text(28pt, rgb("#b3261e50"), weight: "bold", doc.stamp)) },
)
#show: lettering

#align(center, {
  if doc.logo != none { image(bytes(doc.logo), width: 30mm, height: 8mm, fit: "contain") }
  block(doc.producer)
  block(text(12pt, weight: "bold", doc.title))
})
#line(length: 100%, stroke: 0.5pt)
#grid(columns: (36%, 1fr), column-gutter: 2mm, row-gutter: 0.55em, ..doc.rows.flatten())
