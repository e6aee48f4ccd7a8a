// Encodes messages; see docs/format/history.md.
import { Chains, HASHED_BYTES, viewOf } from "./chains.js";
import { type Dictionary, startOf } from "./dictionary.js";
import { IN_CONTENT, IN_WINDOW, REPEAT, TO_THE_END } from "./format.js";
import { CONTENT, History, type Start } from "./history.js";
import { type Effort, type Indexed, Parser } from "./parser.js";
import { SymbolWriter } from "./writer.js";

let parser: Parser | undefined;
const indexes = new WeakMap<Uint8Array, Indexed>();

/** A dictionary's content is indexed when it is first used. */
function indexOf(content: Uint8Array): Indexed | undefined {
  if (content.length === 0) return undefined;
  let index = indexes.get(content);
  if (!index) {
    index = { view: viewOf(content), chains: new Chains(content.length, 20, "wide") };
    index.chains.insertAll(index.view, 0, content.length);
    indexes.set(content, index);
  }
  return index;
}

export class MessageEncoder {
  private readonly history: History;
  private readonly effort: Effort;
  /** The earlier messages, of which the bytes before `indexed` are in the chains. */
  private earlier: Indexed | undefined;
  private indexed = 0;
  private size = 0;
  /** The symbols of the message just encoded. */
  lesson: number[] = [];

  constructor(start: Start | undefined, level: number) {
    this.history = new History(start);
    this.effort = { depth: level, slack: 0 };
  }

  /** The body for 1 to MAX_MESSAGE bytes. It leaves the history as it was. */
  encode(bytes: Uint8Array): Uint8Array {
    const { history } = this;
    this.size = bytes.length;
    this.indexEarlier(history.reserve(bytes.length));
    history.bytes.set(bytes, history.start);
    parser ??= new Parser();
    parser.parse(history, bytes.length, this.earlier, indexOf(history.content), this.effort);
    const writer = this.write(parser);
    this.lesson = writer.lesson;
    return writer.finish();
  }

  /** Makes the message just encoded part of the history. */
  commit(): void {
    this.history.append(this.size, this.lesson);
    this.lesson = [];
  }

  private indexEarlier(moved: boolean): void {
    const { bytes, start } = this.history;
    if (start === 0) return;
    if (moved || !this.earlier) {
      const chains =
        this.earlier?.chains.positions === bytes.length
          ? this.earlier.chains
          : new Chains(bytes.length, 14, "narrow");
      chains.clear(bytes.length);
      this.earlier = { view: viewOf(bytes), chains };
      this.indexed = 0;
    }
    this.earlier.chains.insertAll(this.earlier.view, this.indexed, start);
    this.indexed = Math.max(0, start - HASHED_BYTES + 1);
  }

  private write({ origins, tokens, sources, tables }: Parser): SymbolWriter {
    const { history, size } = this;
    const writer = new SymbolWriter(history.model);
    const path: number[] = [];
    for (let node = size; node > 0; node = origins[node]) path.push(node);
    for (const node of path.reverse()) {
      const [origin, token, source] = [origins[node], tokens[node], sources[node]];
      const position = history.start + origin;
      writer.symbol(tables[origin], token);
      if (token < REPEAT) continue;
      if (token === IN_WINDOW) writer.number(history.distanceTable(position), position - source);
      if (token === IN_CONTENT) {
        writer.symbol(history.pageTable(position), (source - CONTENT) >> history.pageLog);
        writer.uniform(source & ((1 << history.pageLog) - 1), history.pageLog);
      }
      writer.number(history.lengthTable(token, source, position), node === size ? TO_THE_END : node - origin);
    }
    return writer;
  }
}

export class HistoryEncoder extends MessageEncoder {
  constructor(dictionary: Dictionary | undefined, level: number) {
    super(dictionary && startOf(dictionary), level);
  }
}
