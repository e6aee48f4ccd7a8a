// Encodes messages; see docs/format/history.md.
import { MESSAGE_PARSES, type MessageSearch } from "../../select/levels.js";
import { type Dictionary, initialStateOf } from "../dictionary.js";
import { History, type InitialState, MAX_START } from "../history.js";
import { Chains, HASHED_BYTES } from "./chains.js";
import { Parser } from "./parser.js";
import { SymbolWriter } from "./writer.js";

let scratch: { parser: Parser; writer: SymbolWriter } | undefined;
const contentChains = new WeakMap<Uint8Array, Chains>();

/** A dictionary's content is indexed when it is first used. */
function chainsOfContent({ content, contentView }: History): Chains {
  let chains = contentChains.get(content);
  if (!chains) {
    chains =
      content.length > 1 << 16 ? new Chains(content.length, 20, 32) : new Chains(content.length, 15, 16);
    chains.insertAll(contentView, 0, content.length);
    contentChains.set(content, chains);
  }
  return chains;
}

/** The trainer uses this on dictionaries that have no file yet. */
export class MessageEncoder {
  private readonly history: History;
  private readonly effort: MessageSearch;
  /** The chains of the earlier messages, which hold the positions before `indexed`. */
  private earlier: Chains | undefined;
  private indexed = 0;
  /** The message just encoded: its size, and the symbols that the tables learn from. */
  latest: { size: number; observations: Int32Array } | undefined;

  constructor(start: InitialState | undefined, level: number) {
    this.history = new History(start);
    this.effort = MESSAGE_PARSES[Math.min(level, MESSAGE_PARSES.length) - 1];
  }

  /** The body for 1 to MAX_MESSAGE bytes. It leaves the history as it was. */
  encode(bytes: Uint8Array): Uint8Array {
    const { history } = this;
    const { start } = history;
    history.reserve(bytes.length);
    if (start > 0) this.indexEarlier(start - history.start);
    history.bytes.set(bytes, history.start);
    scratch ??= { parser: new Parser(), writer: new SymbolWriter() };
    const { parser, writer } = scratch;
    writer.begin(history.model);
    parser.parse(history, bytes.length, this.earlier, chainsOfContent(history), this.effort, writer);
    this.latest = { size: bytes.length, observations: writer.takeObservations() };
    return writer.finish();
  }

  /** Makes the message just encoded part of the history. */
  commit(): void {
    if (this.latest) this.history.append(this.latest.size, this.latest.observations);
    this.latest = undefined;
  }

  private indexEarlier(dropped: number): void {
    const { bytes, view, start } = this.history;
    const positions = Math.min(bytes.length, MAX_START);
    if (!this.earlier || this.earlier.positions < positions) {
      this.earlier = new Chains(positions, 13, 16);
      this.indexed = 0;
    } else if (dropped > 0) {
      this.earlier.slide(dropped);
      this.indexed = Math.max(0, this.indexed - dropped);
    }
    this.earlier.insertAll(view, this.indexed, start);
    this.indexed = Math.max(0, start - HASHED_BYTES + 1);
  }
}

export class HistoryEncoder extends MessageEncoder {
  constructor(dictionary: Dictionary | undefined, level: number) {
    super(dictionary && initialStateOf(dictionary), level);
  }
}
