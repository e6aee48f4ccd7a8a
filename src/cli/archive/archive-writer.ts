// Compressing a tar as it is made or read, and then its index, in a frame of its own.
import type { CompressContext } from "../../node/context.js";
import type { Frames } from "../files/compression.js";
import { reportWarning } from "../terminal/messages.js";
import { formatSize } from "../terminal/units.js";
import { IndexWriter, MAX_INDEX_BYTES } from "./index-format.js";
import { BLOCK, endOf, type Member, wholeBlocks } from "./member.js";

/**
 * Content of this size gets chunks of its own, so it is compressed just as it would be alone. Smaller members share
 * chunks, where they gain from what they have in common.
 */
const LARGE_MEMBER = 1 << 17;
/** A tar ends with at least this many zeros. */
const END_BYTES = 2 * BLOCK;

export class ArchiveWriter {
  /** The length of the tar so far. */
  position = 0;
  readonly #frames: Frames;
  readonly #context: CompressContext;
  readonly #index = new IndexWriter();
  #membersEnd = 0;

  constructor(frames: Frames, expectedBytes: number | undefined) {
    this.#frames = frames;
    this.#context = frames.open();
    if (expectedBytes !== undefined) this.#context.expect(expectedBytes);
  }

  /** The next bytes of the tar, which are free again once this resolves. */
  write(bytes: Uint8Array): Promise<void> {
    this.position += bytes.length;
    return this.#context.write(bytes);
  }

  /** To be called after a member's headers have been written. `writeContent` writes its content, without padding. */
  async addMember(member: Member, writeContent: () => Promise<void>): Promise<void> {
    this.#index.add(member);
    this.#membersEnd = endOf(member);
    if (member.size >= LARGE_MEMBER) await this.#context.endChunk();
    await writeContent();
    if (member.size >= LARGE_MEMBER) await this.#context.endChunk();
  }

  /** Ends the tar, unless that has been done, and writes the index. */
  async finish(archiveName: string): Promise<void> {
    await this.write(
      new Uint8Array(Math.max(this.#membersEnd + END_BYTES, wholeBlocks(this.position)) - this.position),
    );
    await this.#context.end();
    const index = this.#index.finish(this.position);
    if (index.length <= MAX_INDEX_BYTES) await this.#frames.openSelfContained().end(index);
    else
      reportWarning(
        `${archiveName}: gets no index, because that would be over ${formatSize(MAX_INDEX_BYTES)}`,
      );
  }
}
