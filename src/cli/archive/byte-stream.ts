// Decoders push their output to a sink, but a reader of tar asks for one block at a time. This joins the two.
import type { Sink } from "../../node/context.js";

/** Gives all its bytes to `sink`, and resolves at their end. */
export type Producer = (sink: Sink) => Promise<unknown>;

/** The producer waits while the reader has its bytes, which are only lent. */
type Offer = { bytes: Uint8Array; release(): void; refuse(error: Error): void } | { error: unknown } | "end";

const NO_BYTES: Uint8Array = new Uint8Array(0);

export class ByteStream {
  /** The bytes taken so far. */
  position = 0;
  /** While it is set, this sees all that is taken. */
  copyTo: Sink | undefined;

  /** The first is the one being read. */
  readonly #offers: Offer[] = [];
  readonly #producing: Promise<void>;
  #usedOfOffer = 0;
  #wake: (() => void) | undefined;
  #isClosed = false;

  constructor(produce: Producer) {
    const offer = (offer: Offer): void => {
      this.#offers.push(offer);
      if (this.#isClosed) this.#refuseOffers();
      this.#wake?.();
    };
    this.#producing = produce(
      (bytes) => new Promise((release, refuse) => offer({ bytes, release, refuse })),
    ).then(
      () => offer("end"),
      (error: unknown) => offer({ error }),
    );
  }

  /** Up to `most` bytes, valid until the next call. None at the end. */
  async take(most: number): Promise<Uint8Array> {
    for (;;) {
      const offer = this.#offers.at(0);
      if (offer === "end") return NO_BYTES;
      if (!offer) {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      } else if ("error" in offer) {
        throw offer.error;
      } else if (this.#usedOfOffer === offer.bytes.length) {
        this.#usedOfOffer = 0;
        this.#offers.shift();
        offer.release();
      } else {
        const bytes = offer.bytes.subarray(this.#usedOfOffer, this.#usedOfOffer + most);
        this.#usedOfOffer += bytes.length;
        this.position += bytes.length;
        await this.copyTo?.(bytes);
        return bytes;
      }
    }
  }

  /** A copy of the next `count` bytes, or of all that are left. */
  async read(count: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    for (const end = this.position + count; this.position < end; ) {
      const bytes = await this.take(end - this.position);
      if (bytes.length === 0) break;
      parts.push(Buffer.from(bytes));
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  /** Stops the producer, if it has not finished. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#refuseOffers();
    await this.#producing;
  }

  #refuseOffers(): void {
    for (const offer of this.#offers.splice(0))
      if (offer !== "end" && "bytes" in offer) offer.refuse(new Error("the reader has stopped"));
  }
}
