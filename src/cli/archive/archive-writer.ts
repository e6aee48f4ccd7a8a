// Compressing a tar as it is made or read, and then its closing zeros and its index, in a frame of its own.
import type { CompressContext } from "../../node/context.js";
import type { Frames } from "../files/compression.js";
import { reportWarning } from "../terminal/messages.js";
import { formatSize } from "../terminal/units.js";
import { IndexWriter, MAX_INDEX_BYTES } from "./index-format.js";
import { END_BYTES, endOf, type Member, wholeBlocks } from "./member.js";

/**
 * Content of this size gets chunks of its own, so it is compressed just as it would be alone. Smaller members share
 * chunks, where they gain from what they have in common.
 */
const LARGE_MEMBER = 1 << 17;
/** The most closing zeros that go in the index's frame. A tar with more is only slower to list under `--long`. */
const MAX_HELD_ZEROS = 1 << 20;

export class ArchiveWriter {
  /** The length of the tar so far. */
  position = 0;
  readonly #frames: Frames;
  readonly #context: CompressContext;
  readonly #index = new IndexWriter();
  #membersEnd = 0;
  /** Zeros after the latest member, which are not compressed until it is known whether they close the tar. */
  #heldZeros = 0;
  /** Whether all that has been written of the `END_BYTES` after the latest member is zeros. */
  #endsInZeros = true;

  constructor(frames: Frames, expectedBytes: number | undefined) {
    this.#frames = frames;
    this.#context = frames.open();
    if (expectedBytes !== undefined) this.#context.expect(expectedBytes);
  }

  /** The next bytes of the tar, which are free again once this resolves. */
  async write(bytes: Uint8Array): Promise<void> {
    const toMembersEnd = this.#membersEnd - this.position;
    const closing = bytes.subarray(Math.max(toMembersEnd, 0), Math.max(toMembersEnd + END_BYTES, 0));
    if (closing.some(Boolean)) this.#endsInZeros = false;
    this.position += bytes.length;
    if (toMembersEnd <= 0 && this.#heldZeros + bytes.length <= MAX_HELD_ZEROS && !bytes.some(Boolean)) {
      this.#heldZeros += bytes.length;
    } else {
      await this.#writeHeldZeros(this.#context);
      await this.#context.write(bytes);
    }
  }

  async #writeHeldZeros(context: CompressContext): Promise<void> {
    if (this.#heldZeros > 0) await context.write(new Uint8Array(this.#heldZeros));
    this.#heldZeros = 0;
  }

  /** To be called after a member's headers have been written. `writeContent` writes its content, without padding. */
  async addMember(member: Member, writeContent: () => Promise<void>): Promise<void> {
    this.#index.add(member);
    this.#membersEnd = endOf(member);
    this.#endsInZeros = true;
    await this.#writeHeldZeros(this.#context);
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
    // Listing checks the closing zeros, so they must not depend on the members' frame. They get a chunk of their own,
    // so that the tar is whole even if the index is damaged.
    const context = this.#frames.openSelfContained();
    await this.#writeHeldZeros(context);
    await context.endChunk();
    const index = this.#index.finish(this.position);
    if (!this.#endsInZeros)
      reportWarning(`${archiveName}: gets no index, because two blocks of zeros do not follow its members`);
    else if (index.length > MAX_INDEX_BYTES)
      reportWarning(
        `${archiveName}: gets no index, because that would be over ${formatSize(MAX_INDEX_BYTES)}`,
      );
    else await context.write(index);
    await context.end();
  }
}
