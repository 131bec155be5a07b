// The report's layout. Its content comes as JSON (see blocks.py), and a string is shown as it is, never evaluated.
#let report = json(bytes(sys.inputs.report))

#let ink = rgb("#222222")
#let faint = rgb("#595959")
#let rule = 0.4pt + rgb("#bbbbbb")
// The dashboard's colours. Each level is also named in words, so the report survives a black-and-white printer.
#let colour(level) = (ok: rgb("#009E73"), warning: rgb("#E69F00"), alarm: rgb("#D55E00")).at(
  level,
  default: rgb("#8A8A8A"),
)
#let shortened(name, most) = {
  let letters = name.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { name }
}
// A long name with no space in it may break at a separator or every few letters,
// so that it cannot run into the next column.
#let words(body) = {
  show regex("[!-~\p{Latin}\p{Greek}\p{Cyrillic}]{17,}"): run => {
    run.text.matches(regex("[^_/-]{1,14}[_/-]?|[_/-]")).map(piece => box(piece.text)).join()
  }
  body
}

#set document(title: report.project + ": " + report.subject)
#set text(font: "Libertinus Serif", size: 10pt, fill: ink, lang: "en", ligatures: false, number-width: "tabular")
#set par(spacing: 0.9em, leading: 0.55em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 20mm, bottom: 18mm),
  header: text(8pt, fill: faint, grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    (shortened(report.at("job", default: ""), 30), shortened(report.project, 50), shortened(report.subject, 36))
      .filter(part => part != "")
      .join(" · "),
    if report.simulated { text(fill: ink, weight: "bold")[SIMULATED DATA] },
  )),
  footer: context text(8pt, fill: faint)[
    #report.made #h(1fr) Page #counter(page).display() of #counter(page).final().first()
  ],
)
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 2): set text(11pt)
#show heading: set block(above: 1.3em, below: 0.7em)

#let cells = (
  state: it => box(
    fill: colour(it.level).lighten(75%),
    inset: (x: 3pt),
    outset: (y: 2.5pt),
    radius: 2pt,
    if it.level in ("warning", "alarm", "unknown") { strong(upper(it.text)) } else { it.text },
  ),
  gauge: it => grid(
    columns: (1fr, 2.7em),
    align: (horizon, right),
    box(width: 100%, height: 6pt, stroke: rule, {
      place(left, rect(width: it.share * 100%, height: 100%, fill: colour(it.level)))
      if it.mark != none { place(left, dx: it.mark * 100%, dy: -1.5pt, rect(width: 0.7pt, height: 9pt, fill: ink)) }
    }),
    it.text,
  ),
  digest: it => {
    text(6.3pt, font: "DejaVu Sans Mono", it.text)
    if it.remark != "" { linebreak() + text(8pt, fill: faint, it.remark) }
  },
)
#let cell(it) = if type(it) == str { words(it) } else { (cells.at(it.kind))(it) }

#let logo() = if "logo" in report {
  context {
    let picture(..size) = image(bytes(report.logo), format: "svg", alt: "Logo", ..size)
    if measure(picture(height: 16mm)).width > 50mm { picture(width: 50mm) } else { picture(height: 16mm) }
  }
} else if "no_logo" in report { box(width: 45mm, text(8pt, fill: faint, words(report.no_logo))) }

#let blocks = (
  title: it => grid(
    columns: (1fr, auto),
    column-gutter: 6mm,
    {
      block(below: 0.7em, text(18pt, weight: "bold", words(it.text)))
      block(above: 0.9em, text(13pt, words(it.subtitle)))
    },
    logo(),
  ),
  heading: it => {
    if it.new_page { pagebreak(weak: true) }
    heading(level: it.level, words(it.text))
  },
  paragraph: it => block(words(it.text)),
  note: it => block(sticky: it.leading, text(8.5pt, fill: faint, words(it.text))),
  bullets: it => list(..it.lines.map(words)),
  facts: it => grid(
    columns: (25mm, 1fr),
    row-gutter: 0.6em,
    ..it.pairs.map(((name, value)) => (text(fill: faint, name), words(value))).flatten(),
  ),
  verdict: it => block(
    width: 100%,
    inset: 9pt,
    fill: colour(it.level).lighten(85%),
    stroke: (left: 4pt + colour(it.level)),
    {
      block(sticky: true, text(14pt, weight: "bold", it.text))
      if it.lines.len() > 0 { list(..it.lines.map(words)) }
    },
  ),
  // Dashed and unfilled, so that nobody takes it for something that was measured.
  forecast: it => block(
    width: 100%,
    inset: 7pt,
    stroke: (paint: colour(it.level), thickness: 1pt, dash: "dashed"),
    it.lines.map(words).join(parbreak()),
  ),
  table: it => {
    set text(if it.dense { 8.3pt } else { 8.8pt })
    set table.cell(breakable: false)
    table(
      columns: it.widths.map(share => calc.abs(share) * 1fr),
      align: it.widths.map(share => if share < 0 { right } else { left }),
      stroke: (x, y) => (bottom: if y == 0 { 0.7pt + ink } else { rule }),
      inset: (x: 3.5pt, y: if it.dense { 2.8pt } else { 4pt }),
      table.header(..it.titles.map(title => strong(words(title)))),
      ..it.rows.flatten().map(cell),
    )
  },
  charts: it => grid(
    columns: (1fr, 1fr),
    column-gutter: 4mm,
    row-gutter: 4mm,
    ..it.charts.map(chart => block(breakable: false, {
      block(below: 0.5em, text(9.5pt, weight: "bold", words(chart.title)))
      image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.title)
      block(above: 0.3em, text(8pt, fill: faint, words(chart.caption)))
    })),
  ),
  // It floats to the foot of the first page, so that what is signed is the page with the verdict.
  signatures: it => place(bottom, float: true, clearance: 1em, block(width: 100%, {
    heading(it.text)
    it.choices.map(choice => box(box(square(size: 8pt, stroke: 0.6pt + ink), baseline: 1pt) + " " + choice)).join(h(1.6em))
    table(
      columns: (24mm, 3fr, 3fr, 2fr),
      rows: (auto, 9mm),
      align: bottom,
      stroke: rule,
      ..("", "Name", "Signature", "Date and time").map(title => text(8.8pt, fill: faint, title)),
      ..it.roles.map(role => (role, [], [], [])).flatten(),
      [Remarks], table.cell(colspan: 3)[],
    )
    text(8.5pt, fill: faint, it.note)
  })),
)

#for it in report.blocks { (blocks.at(it.kind))(it) }
