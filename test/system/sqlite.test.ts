// Databases that SQLite itself has written.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { encode } from "../methods/inspect.js";
import { orders } from "../methods/regions/inputs.js";
import { scratchDirectory } from "../scratch.js";
import { prose } from "../shapes.js";

const cwd = scratchDirectory();
const COLUMNS = "serial INTEGER, time INTEGER, town TEXT, state TEXT, count INTEGER, price REAL";
const TABLE = `CREATE TABLE orders (${COLUMNS});`;
const inserts = (count: number) =>
  orders(count, 1).map((row) => `INSERT INTO orders VALUES (${row.map((value) => `'${value}'`)});`);
const ROWS = `BEGIN; ${inserts(20_000).join("\n")} COMMIT;`;
const INDEX = "CREATE INDEX towns ON orders (town, price);";

function written(name: string, script: string, file = name): Buffer {
  execFileSync("sqlite3", ["-bail", name], { cwd, input: script });
  return readFileSync(join(cwd, file));
}

function expectGain(bytes: Buffer, share: number) {
  const { size, layouts } = encode(bytes);
  expect(new Set(layouts)).toEqual(new Set(["SQLite rows by column"]));
  expect(size).toBeLessThan(share * encode(bytes, { model: "matches" }).size);
}

it.each([512, 1024, 4096, 16_384, 65_536])(
  "splits a table and its index, in pages of %i bytes",
  (pageSize) => {
    expectGain(
      written(`pages-${pageSize}`, `PRAGMA page_size = ${pageSize}; ${TABLE} ${INDEX} ${ROWS}`),
      0.72,
    );
  },
);

it("splits a table without rowids", () => {
  expectGain(
    written("keyed", `CREATE TABLE orders (${COLUMNS}, PRIMARY KEY (serial)) WITHOUT ROWID; ${ROWS}`),
    0.65,
  );
});

it("splits a table with free pages, free blocks and a column that older rows lack", () => {
  const changes = `DELETE FROM orders WHERE serial % 7 = 0 OR serial BETWEEN 905000 AND 907000;
    ALTER TABLE orders ADD COLUMN note TEXT; UPDATE orders SET note = 'late' WHERE serial % 11 = 0;`;
  expectGain(written("changed", `${TABLE} ${ROWS} ${changes}`), 0.8);
});

it("splits rows of which some overflow their pages", () => {
  const notes = Array.from(
    { length: 20 },
    (_, i) =>
      `UPDATE orders SET state = x'${prose(3000 + 500 * i, i + 1).toString("hex")}' WHERE rowid = ${1 + 997 * i};`,
  );
  expectGain(written("overflow", `${TABLE} ${ROWS} ${notes.join("\n")}`), 0.8);
});

it("splits a database in WAL mode, and the log itself", () => {
  const script = `PRAGMA journal_mode = WAL; ${TABLE} ${ROWS}\n.shell cp logged-wal log\n`;
  expectGain(written("logged", script, "log"), 0.65);
  expectGain(readFileSync(join(cwd, "logged")), 0.65);
});

it("splits each chunk of a large database in a tar", () => {
  written("large", `${TABLE} BEGIN; ${inserts(200_000).join("\n")} COMMIT; ${INDEX}`);
  const tar = execFileSync("tar", ["c", "large"], { cwd, maxBuffer: Infinity });
  expect(tar.length).toBeGreaterThan(2 << 22);
  expectGain(tar, 0.72);
});

it("is no larger at a higher level", () => {
  const bytes = written("levels", `${TABLE} ${INDEX} ${ROWS}`);
  let smallest = Infinity;
  for (const options of [...[3, 4, 5, 6, 7, 8, 9].map((level) => ({ level })), { ultra: true }]) {
    const { size } = encode(bytes, options);
    expect(size, JSON.stringify(options)).toBeLessThan(1.02 * smallest);
    smallest = Math.min(smallest, size);
  }
});
