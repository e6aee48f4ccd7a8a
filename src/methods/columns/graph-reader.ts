// Checking a graph, and laying it out for the kernel.
import { ByteReader } from "../../base/bytes.js";
import { corrupt, unsupported } from "../../base/errors.js";
import { type Address, allocateZeros, bytesOf, heap, heap32, type Span } from "../../base/memory.js";
import * as format from "./format.js";
import * as at from "./layout.js";

const ARENA_BYTES = 1 << 14;

function check(holds: boolean, rule: string): void {
  if (!holds) throw corrupt(`a graph of columns has ${rule}`);
}

function set(address: Address, ...values: number[]): void {
  for (let i = 0; i < values.length; i++) heap32[(address >> 2) + i] = values[i];
}

function setWide(address: Address, value: number): void {
  set(address, value, Math.floor(value / 2 ** 32));
}

export class Graph {
  /** The first column. */
  readonly columns: Address;
  readonly count: number;
  /** For each source, the lengths of its tapes. */
  readonly tapeLengths: number[][];

  private readonly reader: ByteReader;
  /** What is left of each source. */
  private readonly sources: Span[];
  private readonly tapes: Address[] = [];
  private readonly emptyTape: Address;
  private cellsLeft: number;
  private index = 0;
  private arena: Span = { address: 0, length: 0 };

  /** The graph is in the first of the `sources`, and the others need not have been filled. */
  constructor(sources: Span[], size: number) {
    this.reader = new ByteReader(bytesOf(sources[0]));
    this.sources = sources.map((source) => ({ ...source }));
    this.tapeLengths = sources.map(() => []);
    this.cellsLeft = size + format.SPARE_CELLS;
    this.count = this.reader.varint();
    check(this.count >= 1 && this.count <= format.MAX_COLUMNS, "too many columns or none");
    // Each takes three bytes at least, which keeps their memory in proportion.
    this.columns = this.zeros(at.COLUMN_BYTES * Math.min(this.count, sources[0].length));
    this.emptyTape = this.zeros(at.TAPE_BYTES);
    for (; this.index < this.count; this.index++)
      this.readColumn(this.columns + at.COLUMN_BYTES * this.index);
    check(this.reader.remaining === 0, "bytes after its last column");
  }

  /** Short lists are packed into arenas, since the stack would leave a gap after each. */
  private zeros(bytes: number): Address {
    const length = (bytes + 7) & -8;
    if (length > ARENA_BYTES / 4) return allocateZeros(length);
    if (length >= this.arena.length)
      this.arena = { address: allocateZeros(ARENA_BYTES), length: ARENA_BYTES };
    this.arena.length -= length;
    return this.arena.address + this.arena.length;
  }

  private cells(count: number, bytesEach: number, spare = 0): Address {
    this.cellsLeft -= count;
    check(this.cellsLeft >= 0, "too much to remember");
    return this.zeros((count + spare) * bytesEach);
  }

  private byte(least: number, most: number, what: string): number {
    const byte = this.reader.byte();
    check(byte >= least && byte <= most, `${byte} ${what}`);
    return byte;
  }

  private choice(allowed: number[], what: string): number {
    const byte = this.reader.byte();
    if (!allowed.includes(byte)) throw unsupported(`${what} ${byte} in a column`);
    return byte;
  }

  private link(): Address {
    const column = this.index + this.reader.signed();
    check(column >= 0 && column < this.count, "a link to no column");
    return this.columns + at.COLUMN_BYTES * column;
  }

  private string(target: Address): void {
    const { address, length } = this.reader.span(this.reader.varint());
    set(target, address, length);
  }

  private tape(): Address {
    const number = this.reader.varint();
    if (number === 0) return this.emptyTape;
    const source = this.sources[number];
    if (!source) {
      const back = number - this.sources.length;
      check(back < this.tapes.length, "a tape that is not there");
      return this.tapes[this.tapes.length - 1 - back];
    }
    const length = this.reader.varint();
    check(length <= source.length, "a tape longer than its source");
    const tape = this.zeros(at.TAPE_BYTES);
    set(tape, source.address, source.address + length);
    source.address += length;
    source.length -= length;
    this.tapeLengths[number].push(length);
    this.tapes.push(tape);
    return tape;
  }

  private readMemory(column: Address): void {
    const bits = this.byte(0, format.MAX_KEY_BITS, "bits in a key");
    if (bits > 0) set(column + at.KEY, this.link(), this.cells(1 << bits, at.CELL_BYTES), (1 << bits) - 1);
  }

  private readColumn(column: Address): void {
    const kind = this.choice(
      [format.NOTHING, format.TEXT, format.WORDS, format.NUMBERS, format.FLOATS],
      "kind",
    );
    set(column + at.KIND, kind, this.link());
    this.string(column + at.SUFFIX);
    if (kind === format.NOTHING) return;
    set(column + at.FIRST_TAPE, this.tape());
    if (kind === format.NUMBERS) this.readNumbers(column);
    if (kind === format.TEXT || kind === format.NUMBERS) return;
    set(column + at.SECOND_TAPE, this.tape(), this.tape());
    if (kind === format.WORDS) this.readWords(column);
    else this.readFloats(column);
  }

  private readWords(column: Address): void {
    this.readMemory(column);
    set(column + at.TWIN_COLUMN, this.link());
    const slots = this.byte(0, format.MAX_SLOTS, "slots");
    set(column + at.SLOTS, this.cells(slots, 4, 1), slots);
    const count = this.reader.varint();
    const entries = this.cells(count, at.ENTRY_BYTES);
    set(column + at.ENTRIES, entries, 0, count);
    if (this.choice([0, 1], "way of branching") === 0) return;
    for (let entry = 0; entry < count; entry++)
      set(entries + at.ENTRY_BYTES * entry + at.ENTRY_LINK, this.link());
  }

  private readNumbers(column: Address): void {
    const { reader } = this;
    set(column + at.WIDTH, this.choice([1, 2, 4, 8], "width"), this.choice([0, 1], "way of storing"));
    this.readMemory(column);
    setWide(column + at.PREVIOUS, reader.signed());
    setWide(column + at.STEP, reader.signed());
    const terms = reader.byte();
    if (terms > format.MAX_TERMS) throw unsupported(`${terms} terms in a column`);
    this.readList(column + at.TERMS, terms, at.TERM_BYTES, (term) => {
      set(term + at.TERM_COLUMN, this.link());
      setWide(term + at.WEIGHT, reader.signed());
    });
    const pieces = this.byte(1, format.MAX_PIECES, "pieces");
    this.readList(column + at.PIECES, pieces, at.PIECE_BYTES, (piece) => {
      const isBare = this.readPiece(piece);
      set(column + at.PLAIN_BELOW, isBare && pieces === 1 ? at.SHORT_BELOW : 0);
    });
  }

  private readList(bounds: Address, count: number, bytesEach: number, read: (item: Address) => void): void {
    const list = this.zeros(count * bytesEach);
    set(bounds, list, list + count * bytesEach);
    for (let item = 0; item < count; item++) read(list + item * bytesEach);
  }

  /** Returns whether it is short, and writes the whole number with no prefix. */
  private readPiece(piece: Address): boolean {
    const { reader } = this;
    this.string(piece + at.PREFIX);
    const place = reader.varint();
    check(place > 0, "a place of 0");
    setWide(piece + at.PLACE, place);
    const radix = reader.varint();
    setWide(piece + at.RADIX, radix);
    heap[piece + at.DIGITS] = this.choice(
      [format.DECIMAL, format.LOWER_HEX, format.UPPER_HEX],
      "set of digits",
    );
    heap[piece + at.LEAST] = this.byte(1, format.MAX_LEAST, "digits at least");
    const decimals = this.byte(0, format.MAX_DECIMALS, "decimals");
    heap[piece + at.DECIMALS] = decimals;
    if (decimals > 0) heap.set([this.byte(0, decimals, "decimals kept"), reader.byte()], piece + at.KEPT);
    const isShort = heap[piece + at.DIGITS] === format.DECIMAL && heap[piece + at.LEAST] + decimals <= 8;
    heap[piece + at.IS_SHORT] = Number(isShort);
    return isShort && place === 1 && radix === 0 && heap32[(piece + at.PREFIX_LENGTH) >> 2] === 0;
  }

  private readFloats(column: Address): void {
    this.readList(column + at.PIECES, 1, at.PIECE_BYTES, (piece) => {
      heap[piece + at.LEAST] = 1;
      heap[piece + at.POINT] = this.reader.byte();
    });
  }
}
