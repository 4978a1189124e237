// The field's symbols get their subscripts, and a name too long for its line may break anywhere.
#let longest-word = 24

#let lettering(body) = {
  show regex(
    "\b(σ_(h|r|I|R|pt)|Δ_(T|E|t|k|s)|s_(r|I|R|bb)|S_(e|A)|u_(lts|sts|char|bb)|u\*_bb|E_n)\b",
  ): symbol => {
    let (letter, index) = symbol.text.split("_")
    [#letter#sub(typographic: false, size: 0.72em, index)]
  }
  show regex("\S{" + str(longest-word + 1) + ",}"): word => {
    word.text.clusters().chunks(4).map(piece => box(piece.join())).join()
  }
  body
}
