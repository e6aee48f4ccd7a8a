import { decodeHeader, HEADER_BYTES, type Header } from "./protocol.js";

/** Reads headers and payloads from a stream, however that is cut into pieces. */
export class RequestReader {
  readonly #pieces: AsyncIterator<Uint8Array>;
  #unread: Uint8Array = new Uint8Array(0);

  constructor(input: AsyncIterable<Uint8Array>) {
    this.#pieces = input[Symbol.asyncIterator]();
  }

  /** The next request's header, or undefined if the input ends between requests. */
  async readHeader(): Promise<Header | undefined> {
    if (!(await this.#hasMore())) return undefined;
    const bytes = Buffer.alloc(HEADER_BYTES);
    await this.fill(bytes);
    return decodeHeader(bytes);
  }

  async fill(target: Uint8Array): Promise<void> {
    for (let filled = 0; filled < target.length; ) {
      const piece = await this.#take(target.length - filled);
      target.set(piece, filled);
      filled += piece.length;
    }
  }

  async skip(length: number): Promise<void> {
    for (let left = length; left > 0; ) left -= (await this.#take(left)).length;
  }

  async #take(maxLength: number): Promise<Uint8Array> {
    if (!(await this.#hasMore())) throw new Error("stdin ended in the middle of a request");
    const piece = this.#unread.subarray(0, maxLength);
    this.#unread = this.#unread.subarray(piece.length);
    return piece;
  }

  async #hasMore(): Promise<boolean> {
    while (this.#unread.length === 0) {
      const { done, value } = await this.#pieces.next();
      if (done) return false;
      this.#unread = value;
    }
    return true;
  }
}
