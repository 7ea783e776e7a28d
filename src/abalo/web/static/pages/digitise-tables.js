// The two tables of a step that digitises a map. They are the page's only record of what was clicked.
//
// A point has the pixel it is `at`, and a `place` or a `lon` and `lat`.
// A line has its `clicks`, its `ag`, and the side on which ag is `higher`.
// Each has the `row` at which it starts in its table, by which the command's faults name it.

const FIRST_ROW = 2;
const CELL = /(?:^|;)(?:"((?:[^"]|"")*)"|([^;]*))/g;
// The command takes a blank ag, or a dash, for that of the row above. With this mark it refuses the row instead.
const NO_NUMBER = "?";

function quoted(text = "") {
  return /[;"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function cellsOf(line) {
  return [...line.matchAll(CELL)].map(([, inQuotes, bare]) => inQuotes?.replaceAll('""', '"') ?? bare);
}

/** Return a pixel's cells. With one more zero, 123.456 cannot be taken for thousands. */
function pixelCells(pixel) {
  return pixel.map((value) => String(value).replace(/\.\d{3}$/, "$&0"));
}

function agCell(ag = "") {
  return /\d/.test(ag) ? ag.replace(",", ".") : ag + NO_NUMBER;
}

const POINTS = {
  heading: "x_px;y_px;lon;lat;place",

  rowsOf(points) {
    return points.map(({ at, lon, lat, place }) => [...pixelCells(at), lon, lat, place]);
  },

  itemsOf(rows) {
    return rows.map(([x, y, lon, lat, place], index) => {
      return { row: index + FIRST_ROW, at: [Number(x), Number(y)], lon, lat, place };
    });
  },
};

const LINES = {
  heading: "line;ag_g;x_px;y_px;higher",

  rowsOf(lines) {
    return lines.flatMap(({ clicks, ag, higher }, index) => {
      return clicks.map((click) => [String(index + 1), agCell(ag), ...pixelCells(click), higher]);
    });
  },

  itemsOf(rows) {
    const lines = [];
    for (const [index, [name, cell = "", x, y, higher]] of rows.entries()) {
      if (index === 0 || name !== rows[index - 1][0]) {
        const ag = /\d/.test(cell) ? cell : cell.slice(0, -NO_NUMBER.length);
        lines.push({ row: index + FIRST_ROW, clicks: [], ag, higher });
      }
      lines.at(-1).clicks.push([Number(x), Number(y)]);
    }
    return lines;
  },
};

const LAYOUTS = { points: POINTS, lines: LINES };

/** Return the digest of the file that a flag names, or undefined. */
export function digestOf(step, flag) {
  return step.files.find((file) => file.name === step.draft.flags[flag])?.digest;
}

/**
 * One of the two tables. `flag` is "points" or "lines".
 *
 * A table that the page wrote is read at once from the draft. Any other is read by the server, as the command
 * reads it, and is never written to: its first edit goes to a new table, so its other columns and remarks stay.
 */
export class ClickTable {
  #layout;
  // The server's reading of a table that the page did not write: its `version`, and its `items` or `failure`.
  #reading = {};

  /** `onread` is called when the server has read a table. */
  constructor(step, flag, onread) {
    this.step = step;
    this.flag = flag;
    this.onread = onread;
    this.#layout = LAYOUTS[flag];
  }

  get #name() {
    return this.step.draft.flags[this.flag];
  }

  #textOf(items) {
    const lines = this.#layout.rowsOf(items).map((cells) => cells.map(quoted).join(";"));
    return `${[this.#layout.heading, ...lines].join("\n")}\n`;
  }

  /** Return the items of a table that is just as the page would write it, or else null. */
  #ownItems() {
    const text = this.step.draft.texts[this.#name];
    if (!text) return null;
    const items = this.#layout.itemsOf(text.split("\n").slice(1, -1).map(cellsOf));
    return this.#textOf(items) === text ? items : null;
  }

  #serversItems() {
    const text = this.step.draft.texts[this.#name];
    const version = JSON.stringify([this.#name, text, digestOf(this.step, this.flag)]);
    if (this.#reading.version !== version) {
      this.#reading = { version };
      this.#read(this.#reading);
    }
    return structuredClone(this.#reading.items ?? null);
  }

  async #read(reading) {
    try {
      reading.items = await this.step.ask(`digitising/${this.flag}`, { name: this.#name });
    } catch (refusal) {
      reading.failure = refusal.message;
    }
    this.onread();
  }

  /** Return a copy of the points or lines. It is null while the table is being read, or if it cannot be. */
  items() {
    if (!this.#name) return [];
    return this.#ownItems() ?? this.#serversItems();
  }

  /** Return why the table cannot be opened, if it cannot. */
  failure() {
    return this.items() ? null : this.#reading.failure;
  }

  /** Change the items by `action(items)`, and put them in the draft. */
  change(action) {
    const items = this.items();
    if (!items) return;
    action(items);
    const { flags, texts } = this.step.draft;
    if (items.length === 0) {
      delete flags[this.flag];
      return;
    }
    if (!this.#ownItems()) flags[this.flag] = this.#freeName();
    texts[this.#name] = this.#textOf(items);
  }

  #freeName() {
    const names = [...this.step.files.map((file) => file.name), ...Object.keys(this.step.draft.texts)];
    const taken = names.map((name) => name.toLowerCase());
    let name = `${this.flag}.csv`;
    for (let number = 2; taken.includes(name); number += 1) {
      name = `${this.flag}-${number}.csv`;
    }
    return name;
  }
}
