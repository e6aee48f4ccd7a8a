import { type CompressOptions, resolveSettings, type Settings, trueOrFalse } from "../api/options.js";
import { asBytes, type BinaryData } from "../base/binary-data.js";
import { NO_BYTES } from "../base/bytes.js";
import { MAGIC } from "../container/format.js";
import { encodePiece, FrameWriter, type Next } from "../container/writer.js";
import { entropyBits } from "../entropy/reference/bounds.js";
import type { ColumnStats } from "./columns.js";
import { type Estimate, estimate, Sampler } from "./estimates.js";
import { addCopies, type CopyStats, FarRepeats } from "./far-repeats.js";
import { huffmanBits } from "./huffman.js";
import { type CodecStats, Ledger } from "./ledger.js";
import { Lister, type MethodTotal } from "./listing.js";
import { Order1Entropy } from "./order1.js";
import { type EntropyWindow, Profile } from "./profile.js";
import { accuracyRuns, atOrder0, codecRuns, shuffleRuns } from "./runs.js";
import { StreamLedger, type StreamStats } from "./streams.js";

export interface StatsOptions extends CompressOptions {
  /** Also encode with every shuffle at every r, and with every k. */
  sweep?: boolean;
  /** Also estimate what other options would give, which takes a few seconds. */
  estimates?: boolean;
}

export interface Sweep {
  /** For each r asked for, a run of each shuffle. A run's `tableLogs` says which r its blocks got. */
  tableLogs: { tableLog: number; shuffles: CodecStats[] }[];
  /** A run of rANS with fixed accuracy for each k. */
  accuracies: CodecStats[];
}

/** What `compress` chose. The streams' payloads and tables, `rawBits` and `containerBits` are all of its output. */
export interface Chosen {
  /** Null if nothing was coded. */
  codec: string | null;
  /** The commonest first. */
  methods: MethodTotal[];
  streams: StreamStats[];
  /** Data that no stream carries: stored chunks, and a method's raw bits. */
  rawBits: number;
  /** Headers, checksums and the methods' parameters. */
  containerBits: number;
  /** If any text was split into columns: its bits again, by field, those that cost most first. */
  columns?: ColumnStats[];
  /** If there is a window or a base. */
  copies?: CopyStats;
}

export interface Stats {
  bytes: number;
  distinctSymbols: number;
  /** The sum of f log2(n / f) over the whole input. */
  entropyBits: number;
  /** The same for each byte but the first, given the byte before it. */
  order1EntropyBits: number;
  /** Under one optimal prefix code for the whole input, without its table. */
  huffmanBits: number;
  /** Exactly what `compress` writes with the same options. */
  compressedBytes: number;
  chosen: Chosen;
  /** Each codec, run at order 0 with no transform. */
  codecs: CodecStats[];
  /** How often each of the 256 byte values occurs. */
  counts: number[];
  /** Entropy along the input, in at most 64 windows. */
  profile: EntropyWindow[];
  sweep?: Sweep;
  /** Set if the input starts as our own output does. */
  isCompressed?: true;
  /** The options given, and then others. There are none for a patch, or an input that is empty, compressed or a message. */
  estimates?: Estimate[];
}

/** Measures an input as it arrives, in bounded memory. The result does not depend on how it is cut up. */
export class StatsCollector {
  private readonly options: CompressOptions;
  private readonly settings: Settings;
  private readonly writer: FrameWriter;
  /** All the runs at order 0 share their pieces and their framing. */
  private readonly order0Writer: FrameWriter;
  private readonly streams = new StreamLedger();
  private readonly lister = new Lister((_, chunk) => this.streams.add(chunk));
  private readonly profile = new Profile();
  private readonly order1 = new Order1Entropy();
  private readonly sampler: Sampler | undefined;
  private readonly farRepeats: FarRepeats | undefined;
  private readonly copies: CopyStats | undefined;
  private isCompressed = false;
  /** All of those below. */
  private readonly ledgers: Ledger[] = [];
  private readonly codecs: Ledger[];
  private readonly sweep:
    | { tableLogs: { tableLog: number; shuffles: Ledger[] }[]; accuracies: Ledger[] }
    | undefined;

  constructor(options: StatsOptions = {}) {
    const settings = resolveSettings(options, { sweep: trueOrFalse, estimates: trueOrFalse });
    const { sweep, estimates, ...own } = options;
    this.options = own;
    // Each sample of a patch would index the whole base again.
    this.sampler = estimates && !own.patchFrom ? new Sampler() : undefined;
    if (settings.window > 0 || own.patchFrom) this.copies = { bytes: 0, savedBytes: 0 };
    else if (estimates && !own.independentFlushes) this.farRepeats = new FarRepeats();
    this.settings = settings;
    const order0 = atOrder0(options, settings);
    this.order0Writer = new FrameWriter(order0);
    this.writer = new FrameWriter(settings, options);
    this.codecs = this.open(codecRuns(order0));
    if (sweep) {
      this.sweep = {
        tableLogs: shuffleRuns(order0).map(({ tableLog, runs }) => ({
          tableLog,
          shuffles: this.open(runs),
        })),
        accuracies: this.open(accuracyRuns(order0)),
      };
    }
  }

  push(bytes: Uint8Array): void {
    this.add(bytes, "more");
  }

  /** Call once, after the last `push`. */
  end(): Stats {
    this.add(NO_BYTES, "end");
    const listing = this.lister.end();
    const { streams, rawBits } = this.streams;
    const containerBits = streams.reduce(
      (rest, { payloadBits, tableBits }) => rest - payloadBits - tableBits,
      8 * listing.compressedBytes - rawBits,
    );
    const { columns } = this.streams.columns;
    const counts = this.profile.counts();
    const entropy = entropyBits(counts);
    const close = (ledgers: Ledger[]): CodecStats[] => ledgers.map((ledger) => ledger.close(entropy));
    const sweep = this.sweep && {
      tableLogs: this.sweep.tableLogs.map(({ tableLog, shuffles }) => ({
        tableLog,
        shuffles: close(shuffles),
      })),
      accuracies: close(this.sweep.accuracies),
    };
    const { isCompressed, options, copies } = this;
    const longSaving = this.farRepeats?.saving ?? 0;
    const samples = isCompressed ? [] : (this.sampler?.samples ?? []);
    return {
      bytes: this.profile.bytes,
      distinctSymbols: counts.filter((count) => count > 0).length,
      entropyBits: entropy,
      order1EntropyBits: this.order1.bits(),
      huffmanBits: huffmanBits(counts),
      compressedBytes: listing.compressedBytes,
      chosen: {
        codec: listing.codecs[0] ?? null,
        methods: listing.methods,
        streams,
        rawBits,
        containerBits,
        ...(columns.length > 0 && { columns }),
        ...(copies && { copies }),
      },
      codecs: close(this.codecs),
      counts,
      profile: this.profile.windows(),
      ...(sweep && { sweep }),
      ...(isCompressed && { isCompressed }),
      ...(samples.length > 0 && {
        estimates: estimate(samples, options, listing.compressedBytes, longSaving),
      }),
    };
  }

  private open(runs: Settings[]): Ledger[] {
    const ledgers = runs.map((settings) => new Ledger(settings));
    this.ledgers.push(...ledgers);
    return ledgers;
  }

  private add(bytes: Uint8Array, next: Next): void {
    for (const piece of this.writer.push(bytes, next)) {
      const output = encodePiece(piece, this.settings).slice();
      this.lister.push(output);
      if (this.copies) addCopies(this.copies, piece, output, this.settings);
      if (!piece.place) continue;
      this.sampler?.add(piece.bytes.subarray(0, piece.place.size));
      this.farRepeats?.add(piece.bytes);
    }
    for (const piece of this.order0Writer.push(bytes, next)) {
      for (const ledger of this.ledgers) ledger.add(piece);
      if (!piece.place) continue;
      this.isCompressed ||= this.profile.bytes === 0 && MAGIC.every((byte, at) => piece.bytes[at] === byte);
      this.profile.add(piece.bytes);
      this.order1.add(piece.bytes);
    }
  }
}

/** Entropy against actual bits. Every size is measured by encoding `data`. */
export function stats(data: BinaryData, options?: StatsOptions): Stats {
  const collector = new StatsCollector(options);
  collector.push(asBytes(data));
  return collector.end();
}
