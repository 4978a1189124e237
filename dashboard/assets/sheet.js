// A grid of texts to type or paste into. Streamlit calls this on every run; what was typed is kept on the element.
const make = (name, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
};
// Co is not CO, so case is ignored only where that leaves no doubt.
const find = (names, text) => {
  const exact = names.indexOf(text.trim());
  const alike = names.flatMap((name, index) => (name.toLowerCase() === text.trim().toLowerCase() ? [index] : []));
  return exact >= 0 ? exact : alike.length === 1 ? alike[0] : -1;
};

class Sheet {
  constructor(parent) {
    this.root = parent.appendChild(make("div", { className: "ll-grid ll-typed" }));
    this.root.addEventListener("keydown", (event) => this.pressed(event));
    this.root.addEventListener("paste", (event) => this.pasted(event));
  }

  update(data, send) {
    const shape = JSON.stringify(data);
    Object.assign(this, { data, send });
    if (shape === this.shape) return;
    Object.assign(this, { shape, rows: data.rows.map((row) => [...row]) });
    this.draw();
  }

  grow(length) {
    while (!this.data.labels && this.rows.length < length) this.rows.push(this.data.headers.map(() => ""));
  }

  draw() {
    const { headers, labels, choices, locked, texts, name } = this.data;
    this.grow(Math.max(3, this.rows.findLastIndex((row) => row.join("").trim()) + 2));
    const box = (row, column) => {
      const input = make("input", {
        value: this.rows[row][column],
        ariaLabel: `${headers[column]} ${labels?.[row] ?? row + 1}`,
        autocomplete: "off",
        disabled: locked.some((cell) => cell[0] === row && cell[1] === column),
        oninput: () => (this.rows[row][column] = input.value),
      });
      if (choices[column]?.length) input.setAttribute("list", `${name}-${column}`);
      return input;
    };
    this.cells = this.rows.map((cells, row) => cells.map((_text, column) => box(row, column)));
    const head = make("tr", {}, make("td"), ...headers.map((text) => make("th", { scope: "col" }, text)));
    const body = this.cells.map((cells, row) =>
      make("tr", {}, make("th", { scope: "row" }, String(labels?.[row] ?? row + 1)), ...cells.map((cell) => make("td", {}, cell))),
    );
    this.fault = make("p", { className: "ll-grid-fault", role: "alert" });
    this.root.replaceChildren(
      this.fault,
      make("div", { className: "ll-grid-cells" }, make("table", {}, make("thead", {}, head), make("tbody", {}, ...body))),
      ...choices.map((options, column) => make("datalist", { id: `${name}-${column}` }, ...options.map((value) => make("option", { value })))),
      make("button", { className: "ll-grid-store", onclick: () => this.send(this.rows) }, texts.store),
      ...(labels ? [] : [make("button", { onclick: () => this.enter(this.rows.length, 0) }, texts.more)]),
    );
  }

  enter(row, column) {
    if (row >= this.rows.length && !this.data.labels) {
      this.grow(row + 1);
      this.draw();
    }
    this.cells[row]?.[column].focus();
  }

  place(element) {
    const row = this.cells.findIndex((cells) => cells.includes(element));
    return [row, this.cells[row]?.indexOf(element)];
  }

  pressed(event) {
    const [row, column] = this.place(event.target);
    // In a cell with a list, the arrows belong to the list.
    const step = { Enter: 1, ...(event.target.list ? {} : { ArrowDown: 1, ArrowUp: -1 }) }[event.key];
    if (row < 0 || !step || event.isComposing) return;
    event.preventDefault();
    this.enter(row + step, column);
  }

  // Cells from a spreadsheet go in from the cell in focus, or by name where they bring their headers or labels.
  pasted(event) {
    const [row, column] = this.place(event.target), { headers, aliases, labels, texts, most } = this.data;
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (row < 0 || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r?\n/).map((line) => line.split("\t"));
    const labelled = labels && lines.some(([first]) => find(labels, first) >= 0);
    const names = lines.map((line) => (labelled ? line.shift() : null));
    const header = (cell) => Math.max(find(headers, cell), cell.trim() ? find(aliases, cell) : -1);
    const top = lines[0].some((cell) => header(cell) >= 0) ? (names.shift(), lines.shift()) : null;
    const width = Math.max(0, ...lines.map((line) => line.length));
    const columns = Array.from({ length: width }, (_, index) => (top ? header(top[index] ?? "") : column + index));
    const rows = names.map((name, index) => (labelled ? find(labels, name) : row + index));
    const stray = (places) => places.findIndex((place, index) => place < 0 || places.indexOf(place) < index);
    const unknown = stray(columns) >= 0 ? top[stray(columns)] ?? "" : names[stray(rows)];
    if (unknown !== undefined) return void (this.fault.textContent = texts.unknown.split("{}").join(unknown));
    if (Math.max(...columns) >= headers.length || Math.max(...rows) >= (labels?.length ?? most)) {
      return void (this.fault.textContent = texts.large);
    }
    const changes = lines.flatMap((line, index) => line.map((cell, place) => [rows[index], columns[place], cell.trim()]));
    const barred = changes.find(([to, at, cell]) => cell && cell !== this.rows[to]?.[at] && this.cells[to]?.[at].disabled);
    if (barred) return void (this.fault.textContent = texts.locked.split("{}").join(this.cells[barred[0]][barred[1]].ariaLabel));
    this.grow(Math.max(...rows) + 1);
    for (const [to, at, cell] of changes) if (!this.cells[to]?.[at].disabled) this.rows[to][at] = cell;
    this.draw();
    this.cells[row][column].focus();
  }
}

export default ({ data, parentElement, setTriggerValue }) => {
  parentElement.sheet ??= new Sheet(parentElement);
  parentElement.sheet.update(data, (rows) => setTriggerValue("sent", { rows }));
};
