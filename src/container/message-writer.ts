// Coding small pieces as messages, which start from the dictionary and from each other.
import { varint } from "../base/bytes.js";
import { checksumOf } from "../base/digest/index.js";
import type { Dictionary } from "../history/dictionary.js";
import { HistoryEncoder } from "../history/encoder/index.js";
import { searchAt } from "../select/levels.js";
import { encodeChunk, type Place } from "./chunk-encoder.js";
import {
  CHECKSUM_BYTES,
  CHUNK_HAS_CHECKSUM,
  FIRST_MESSAGE,
  HISTORY_SPAN,
  NEXT_MESSAGE,
  SHORT_BODIES,
  SHORT_MESSAGE,
} from "./format.js";
import { word } from "./frame-header.js";
import type { Settings } from "./settings.js";

/** The other methods are asked too once a message's body is this long, which is when their headers can pay. */
const WORTH_A_TRIAL = 1 << 10;
/** And from this length on, if it leaves that share of its bytes, as numbers do. */
const SHORTEST_TRIED = 1 << 7;
const POOR_SHARE = 0.6;
/** While a history has fewer bytes than this, a message may cost that much more, for the sake of those to come. */
const YOUNG = 1 << 15;
const INVESTMENT = 1.25;
/** Beyond that it may spend its credit, which is so many bytes at first, and this share of what other methods write. */
const CREDIT = { first: 1 << 9, share: 1 / 32 };
/** The trial holds up the calling thread, so it takes no more effort than this level's. */
const TRIAL_LEVEL = 5;

export class MessageWriter {
  private readonly settings: Settings;
  private readonly dictionary: Dictionary | undefined;
  /** `span` numbers the stretch of the frame that it is for. */
  private history: { encoder: HistoryEncoder; span: number; length: number } | undefined;
  private credit = CREDIT.first;

  constructor(settings: Settings, dictionary: Dictionary | undefined) {
    this.settings = settings;
    this.dictionary = dictionary;
  }

  /**
   * The chunk for a piece at this offset, or nothing if another method is better, as the delta may be that follows its
   * bytes. It is remembered if more `mayFollow`.
   */
  write(piece: Uint8Array, offset: number, place: Place, mayFollow: boolean): Uint8Array | undefined {
    const bytes = piece.subarray(0, place.size);
    const span = Math.floor(offset / HISTORY_SPAN);
    if (this.history?.span !== span)
      this.history = { encoder: new HistoryEncoder(this.dictionary, this.settings.level), span, length: 0 };
    const { history } = this;
    const body = history.encoder.encode(bytes);
    if (body.length > bytes.length) return undefined;
    const chunk = this.frame(bytes, body, place, history.length === 0, offset);
    const poor = Math.min(WORTH_A_TRIAL, Math.max(SHORTEST_TRIED, POOR_SHARE * bytes.length));
    const isInDoubt = body.length >= (piece.length > bytes.length ? SHORT_BODIES : poor);
    const invests = mayFollow && history.length < YOUNG;
    if (isInDoubt && !this.affords(chunk.length, this.trial(piece, place), invests)) return undefined;
    if (mayFollow) {
      history.encoder.commit();
      history.length += bytes.length;
    }
    return chunk;
  }

  /** Only messages add to a history. If none were ever taken at a loss, it could not learn that they repeat. */
  private affords(length: number, otherwise: number, invests: boolean): boolean {
    if (!invests) return length <= otherwise;
    const excess = Math.max(0, length - INVESTMENT * otherwise);
    const isAffordable = excess <= this.credit;
    this.credit += isAffordable ? -excess : CREDIT.share * otherwise;
    return isAffordable;
  }

  private trial(bytes: Uint8Array, place: Place): number {
    const quick = searchAt(TRIAL_LEVEL);
    const { settings } = this;
    const isSlow = settings.search.cost > quick.cost;
    return encodeChunk(bytes, place, isSlow ? { ...settings, search: quick, effort: quick.blocks } : settings)
      .length;
  }

  private frame(
    bytes: Uint8Array,
    body: Uint8Array,
    { seed }: Place,
    isFirst: boolean,
    offset: number,
  ): Uint8Array {
    const { checksum } = this.settings;
    const isShort = body.length <= SHORT_BODIES && isFirst === (offset === 0);
    const kind = isShort ? SHORT_MESSAGE + body.length : isFirst ? FIRST_MESSAGE : NEXT_MESSAGE;
    const header = [
      kind | (checksum ? CHUNK_HAS_CHECKSUM : 0),
      ...varint(bytes.length),
      ...(isShort ? [] : varint(body.length)),
    ];
    const chunk = new Uint8Array(header.length + body.length + (checksum ? CHECKSUM_BYTES : 0));
    chunk.set(header);
    chunk.set(body, header.length);
    if (checksum) chunk.set(word(checksumOf(bytes, seed)), header.length + body.length);
    return chunk;
  }
}
