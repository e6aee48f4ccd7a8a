// What the author of a text would call its fields. Each is named by the place of its middle cell.

import { ARRAY_PLACES, ROW_PLACES } from "../analysis/text/addresses.js";
import { cellAt, type TextField } from "../analysis/text/fields.js";
import type { Delimited, Syntax } from "../analysis/text/syntax.js";
import { headerOf } from "../analysis/text/tables.js";
import { sum } from "../base/lists.js";
import { bytesOf, type Span } from "../base/memory.js";

/** A name keeps this many characters, and a path this many steps, from its end. */
const LONGEST_NAME = 200;
const DEEPEST = 16;
/** The most names that are kept for later chunks. */
const REMEMBERED = 1 << 14;
/** So many cells are compared with what may be their header. */
const SAMPLE = 256;
const [UNIT_SEPARATOR, SPACE] = [31, 32];
const LINES_OF_A_READ = ["name", "bases", "plus", "qualities"];

/** A quote counts only where a string can start, since a chunk may start inside one. */
const JSON_TOKEN = /"(?<=[[{,:]\s{0,99}")((?:[^"\\\n]|\\.){0,999})"(\s{0,99}:)?|\n\{|[[\]{},]/g;
const COLOUR_CODE = /\p{Cc}\[[\d;]*[A-Za-z]/gu;
const SQL_TOKEN = /'[^']*'|"[^"\n]{0,99}"|`[^`\n]{0,99}`|\[[^\]\n]{0,99}\]|[^\s(),;'.]+|[(),;]/g;

const textOf = (span: Span): string => new TextDecoder().decode(bytesOf(span));
const between = (from: number, to: number): Span => ({ address: from, length: to - from });
const middleOf = (field: TextField): Span => cellAt(field, field.count >> 1);

/** Reads the text a stretch at a time, each of which ends where a field's middle cell starts. */
function readUpTo(
  text: Span,
  fields: TextField[],
  read: (stretch: string) => string,
): Map<TextField, string> {
  const names = new Map<TextField, string>();
  let from = text.address;
  for (const field of fields.toSorted((a, b) => middleOf(a).address - middleOf(b).address)) {
    const { address, length } = middleOf(field);
    names.set(field, read(textOf(between(from, address))));
    from = address + length + Number(/["']$/.test(textOf(field.before)));
  }
  return names;
}

function jsonPaths(text: Span, fields: TextField[]): Map<TextField, string> {
  let levels: { key?: string; place: number }[] = [{ place: 0 }];
  return readUpTo(text, fields, (stretch) => {
    for (const [token, string, colon] of stretch.matchAll(JSON_TOKEN)) {
      const level = levels[levels.length - 1];
      if (colon) level.key = string;
      else if (token === ",") level.place++;
      else if (token === "\n{") levels = [{ place: 0 }, { place: 0 }];
      else if (token === "{" || token === "[") levels.push({ place: 0 });
      else if (token === "}" || token === "]")
        levels = levels.length > 1 ? levels.slice(-4 * DEEPEST, -1) : [{ place: 0 }];
    }
    const { key, place } = levels[levels.length - 1];
    const path = levels.slice(-DEEPEST).flatMap((level) => level.key ?? []);
    if (key !== undefined) return path.join(".");
    const isRow = levels.at(-2)?.key === undefined;
    const hasOwnField = isRow ? place < ROW_PLACES : place < ARRAY_PLACES && !stretch.endsWith('"');
    return `${path.join(".")}[${hasOwnField ? place : ""}]`;
  });
}

/** The table, and the column as a list after the table's name gives it, whether that creates the table or inserts. */
function sqlColumns(text: Span, fields: TextField[]): Map<TextField, string> {
  const lists = new Map<string, string[]>();
  let [table, last, depth, place, isList] = ["", "", 0, 0, false];
  return readUpTo(text, fields, (stretch) => {
    for (const [token] of stretch.matchAll(SQL_TOKEN)) {
      const word = token.replace(/^["`[]|["`\]]$/g, "");
      if (token === ";") [depth, isList] = [0, false];
      else if (token === "(") place = depth++ === 0 ? 0 : place;
      else if (token === ")") depth = Math.max(0, depth - 1);
      else if (token === ",") place += Number(depth === 1);
      else if (depth === 0 && /^(table|into|values)$/i.test(token)) isList = !/^values$/i.test(token);
      else if (depth === 0 && isList && last !== ")") table = word;
      else if (depth === 1 && isList && last === "(") lists.set(table, [word]);
      else if (depth === 1 && isList && last === ",") lists.get(table)?.push(word);
      last = token;
    }
    return isList ? "(lists of columns)" : `${table}.${lists.get(table)?.[place] ?? place + 1}`;
  });
}

function xmlNames(text: Span, fields: TextField[]): Map<TextField, string> {
  let element = "";
  return readUpTo(text, fields, (stretch) => {
    const tag = stretch.lastIndexOf("<");
    if (tag >= 0) [element] = stretch.slice(tag + 1).split(/[\s>]/, 1);
    const attribute = /([^\s"'<>=]+)=["']$/.exec(stretch.slice(-LONGEST_NAME));
    return attribute ? `${element}@${attribute[1]}` : element;
  });
}

/** The last words before it in its line, or else an example. */
function logName(field: TextField): string {
  const line = textOf(field.before).slice(-LONGEST_NAME).replace(COLOUR_CODE, "").split("\n").pop() ?? "";
  const words = line.replace(/^[^\p{L}]+|[\s"([{<]+$/gu, "").split(/\s+/);
  return (
    words.slice(-4).join(" ") || `like ${[...textOf(middleOf(field)).slice(0, 64)].slice(0, 24).join("")}`
  );
}

function readName({ key }: TextField): string {
  return key % 4 === 0 ? `name ${key / 4 + 1}` : LINES_OF_A_READ[key % 4];
}

/** Rows that are set apart have the same positions, with the top bit set. */
const positionOf = ({ key }: TextField): number => key & 0xffff;

function cellsOfRow(span: Span, { delimiter, newline }: Delimited): string[] {
  // A delimiter outside ASCII would not survive decoding. Its other bytes, like a byte order mark's, decode to U+FFFD.
  const bytes = bytesOf(span).map((byte) =>
    byte === delimiter ? UNIT_SEPARATOR : byte === newline ? SPACE : byte,
  );
  const row = new TextDecoder().decode(bytes).replaceAll("\ufffd", "");
  const mark = String.fromCharCode(UNIT_SEPARATOR);
  const cells = row.trimEnd().matchAll(new RegExp(`(?<=^|${mark})(?:"((?:[^"]|"")*)"|[^${mark}]*)`, "g"));
  return Array.from(
    cells,
    ([cell, inner]) =>
      inner?.replaceAll('""', '"').replaceAll(mark, String.fromCharCode(delimiter)) ?? cell.trim(),
  );
}

/** 1 if `head` is unlike the cells below it, as a name would be; -1 if it is like them; and 0 if they are all unlike. */
function unlikeness(head: string, field: TextField): number {
  const shapeOf = (cell: string): string => cell.replace(/^"|"$/g, "").replace(/-?\d+/g, "0");
  const shapes = new Set<string>();
  const count = Math.min(field.count, SAMPLE);
  for (let i = 0; i < count; i++) shapes.add(shapeOf(textOf(cellAt(field, i)).trim()));
  return head === "" ? 0 : shapes.has(shapeOf(head)) ? -1 : Number(shapes.size < count / 4);
}

/** A later chunk has no header and starts at any depth, so it gets the names that were found before. */
export class ColumnNames {
  private readonly headers = new Map<string, string[]>();
  private readonly known = new Map<string, string>();

  of(text: Span, syntax: Syntax, fields: TextField[]): string[] {
    const namer = this.namerFor(text, syntax, fields);
    // Text in 16-bit or 32-bit units has zero bytes between its letters.
    return fields.map((field) => namer(field).slice(-LONGEST_NAME).replaceAll("\0", ""));
  }

  private namerFor(text: Span, syntax: Syntax, fields: TextField[]): (field: TextField) => string {
    if (syntax.name === "delimited") {
      const header = this.headerFor(text, syntax, fields);
      return (field) => header[positionOf(field)] || `column ${positionOf(field) + 1}`;
    }
    if (syntax.name === "cycle") return (field) => `column ${positionOf(field) + 1}`;
    if (syntax.name === "fastq") return readName;
    if (syntax.name === "log" || syntax.name === "fixed")
      return (field) => this.remember(`log ${field.key}`, logName(field));
    const names = { json: jsonPaths, xml: xmlNames, sql: sqlColumns }[syntax.name](text, fields);
    const nameOf = (field: TextField): string => names.get(field) ?? "";
    if (syntax.name !== "json") return (field) => this.remember(`${syntax.name} ${field.key}`, nameOf(field));
    if (!/^\s*[[{]/.test(textOf({ ...text, length: Math.min(text.length, 64) })))
      return (field) => this.known.get(`json ${nameOf(field)}`) ?? nameOf(field);
    // A chunk that starts further in sees only the end of a path.
    for (const path of names.values()) {
      const steps = path.split(".").slice(-DEEPEST);
      for (const from of steps.keys()) this.remember(`json ${steps.slice(from).join(".")}`, path);
    }
    return nameOf;
  }

  private headerFor(text: Span, syntax: Delimited, fields: TextField[]): string[] {
    const row = cellsOfRow(headerOf(text, syntax), syntax);
    const table = `${syntax.delimiter} ${row.length}`;
    const votes = sum(fields, (field) => unlikeness(row[positionOf(field)] ?? "", field));
    if (votes > 0 || (votes === 0 && !this.headers.has(table))) this.headers.set(table, row);
    return this.headers.get(table) ?? [];
  }

  private remember(key: string, name: string): string {
    if (!this.known.has(key) && this.known.size < REMEMBERED) this.known.set(key, name);
    return this.known.get(key) ?? name;
  }
}
