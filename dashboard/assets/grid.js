// The bench's grid. Streamlit calls this again on every run of the page; what was typed is kept on the element.
const make = (name, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
};
const newToken = () => crypto.getRandomValues(new Uint32Array(3)).join("-");
const key = (name) => name.trim().toLowerCase();

class Grid {
  constructor(parent) {
    this.root = parent.appendChild(make("div", { className: "ll-grid" }));
    this.empty();
    this.root.addEventListener("keydown", (event) => this.pressed(event));
    this.root.addEventListener("paste", (event) => this.pasted(event));
  }

  empty() {
    Object.assign(this, { token: newToken(), typed: new Map(), width: 0, shape: null });
  }

  update(data, send) {
    const first = !this.data, stored = data.stored === this.token;
    Object.assign(this, { data, send });
    if (stored) this.empty();
    const shape = JSON.stringify([data.rows, data.replicates, data.spike, data.texts]);
    if (shape !== this.shape) {
      const [row, column] = this.place(document.activeElement);
      this.shape = shape;
      this.draw();
      if (row >= 0) this.cells[row]?.[column]?.focus({ preventScroll: true });
    }
    if (stored || (first && document.activeElement === document.body)) this.cells[0]?.[0].focus({ preventScroll: true });
  }

  line(analyte) {
    if (!this.typed.has(analyte)) this.typed.set(analyte, { analyte, values: [], spike: "" });
    return this.typed.get(analyte);
  }

  draw() {
    const { rows, spike, texts, replicates, most } = this.data;
    this.width = Math.min(Math.max(this.width, replicates), most);
    const numbers = Array.from({ length: this.width }, (_, index) => index + 1);
    const box = (label, value, keep) =>
      make("input", { value: value ?? "", ariaLabel: label, autocomplete: "off", oninput: (event) => keep(event.target.value) });
    this.cells = rows.map(([analyte]) => {
      const line = this.line(analyte);
      const boxes = numbers.map((n) => box(`${analyte} ${n}`, line.values[n - 1], (text) => (line.values[n - 1] = text)));
      return spike ? [...boxes, box(`${analyte} ${texts.spike}`, line.spike, (text) => (line.spike = text))] : boxes;
    });
    const headers = [texts.analyte, ...numbers, ...(spike ? [texts.spike] : []), texts.unit];
    const body = rows.map(([analyte, unit], row) =>
      make("tr", {}, make("th", { scope: "row" }, analyte), ...this.cells[row].map((cell) => make("td", {}, cell)), make("td", {}, unit ?? "")),
    );
    const head = make("tr", {}, ...headers.map((text) => make("th", { scope: "col" }, String(text))));
    const more = () => {
      this.width += 1;
      this.draw();
      this.cells[0][this.width - 1].focus();
    };
    this.fault = make("p", { className: "ll-grid-fault", role: "alert" });
    this.root.replaceChildren(
      this.fault,
      make("div", { className: "ll-grid-cells" }, make("table", {}, make("thead", {}, head), make("tbody", {}, ...body))),
      make("button", { className: "ll-grid-store", onclick: () => this.store() }, texts.store),
      make("button", { onclick: more }, texts.more),
    );
  }

  place(element) {
    const row = this.cells?.findIndex((cells) => cells.includes(element)) ?? -1;
    return [row, this.cells?.[row]?.indexOf(element)];
  }

  store() {
    const rows = [...this.typed.values()].map((line) => ({ ...line, values: Array.from(line.values, (text) => text ?? "") }));
    this.send({ token: this.token, rows });
  }

  pressed(event) {
    const [row, column] = this.place(event.target);
    if (row < 0 || event.isComposing) return;
    const following = this.cells[row][column + 1] ?? this.cells[row + 1]?.[0];
    const stores = event.key === "Enter" && (event.ctrlKey || event.metaKey || !following);
    const next = { Enter: following, ArrowDown: this.cells[row + 1]?.[column], ArrowUp: this.cells[row - 1]?.[column] }[event.key];
    if (!stores && !next) return;
    event.preventDefault();
    if (stores) return this.store();
    next.focus();
    next.select();
  }

  // Cells from a spreadsheet: from the cell in focus, or by name where each line begins with an analyte.
  pasted(event) {
    const [row, column] = this.place(event.target), { rows, texts, most, spike } = this.data;
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (row < 0 || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r?\n/).map((line) => line.split("\t"));
    const find = (name) => rows.findIndex(([analyte]) => key(analyte) === key(name));
    const named = lines.some(([name]) => find(name) >= 0);
    const placed = named
      ? lines.filter((line) => line.join("").trim()).map(([name, ...cells]) => ({ name, row: find(name), cells }))
      : lines.map((cells, index) => ({ row: row + index, cells }));
    const unknown = placed.find((line) => line.row < 0);
    const repeated = placed.find((line, index) => placed.findIndex((other) => other.row === line.row) < index);
    const width = column + Math.max(...placed.map((line) => line.cells.length));
    // With a spike the last column is its amount, so further cells would be ambiguous.
    const fits = width <= (spike ? this.width + 1 : most) && placed.every((line) => line.row < rows.length);
    if (unknown || repeated || !fits) {
      const cause = unknown ? texts.unknown : repeated ? texts.twice : texts.large;
      this.fault.textContent = cause.split("{}").join((unknown ?? repeated)?.name);
      return;
    }
    if (!spike) this.width = Math.max(this.width, width);
    for (const { row, cells } of placed) {
      const line = this.line(rows[row][0]);
      cells.forEach((cell, index) => (column + index < this.width ? (line.values[column + index] = cell) : (line.spike = cell)));
    }
    this.draw();
    this.cells[placed.at(-1).row][width - 1]?.focus();
  }
}

export default ({ data, parentElement, setTriggerValue }) => {
  parentElement.grid ??= new Grid(parentElement);
  parentElement.grid.update(data, (typed) => setTriggerValue("sent", typed));
};
