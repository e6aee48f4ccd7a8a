import { type Base, STEP } from "./base.js";

/**
 * What copies are made from: the base, and after it the frame's own bytes, of which only the window is kept. Those are
 * in pages, outside kernel memory, so that a window takes only what has been put in it and may be of any size.
 */
export class Sources {
  readonly window: number;
  /** Positions below this are in the base. */
  readonly baseLength: number;
  /** The position of the frame's next byte. */
  end: number;
  private readonly base: Base | undefined;
  /** By number, oldest first. */
  private readonly pages = new Map<number, Uint8Array>();

  constructor(window: number, base: Base | undefined) {
    this.window = window;
    this.base = base;
    this.baseLength = base?.length ?? 0;
    this.end = this.baseLength;
  }

  /** Goes on at this offset in the frame. What is passed over must not be read. */
  skipTo(offset: number): void {
    this.end = this.baseLength + offset;
  }

  /** The window before these bytes is kept too, until more are added. */
  append(bytes: Uint8Array): void {
    const floor = this.end - this.baseLength - this.window;
    for (let done = 0; done < bytes.length && this.window > 0; ) {
      const offset = this.end - this.baseLength + done;
      const [number, at] = [Math.floor(offset / STEP), offset % STEP];
      const part = bytes.subarray(done, done + STEP - at);
      this.pageFor(number, floor, at + part.length).set(part, at);
      done += part.length;
    }
    this.end += bytes.length;
  }

  /** Fills `target` with bytes that are all in the base or all in the window. */
  read(position: number, target: Uint8Array): void {
    if (position < this.baseLength) {
      this.base?.read(position, target);
      return;
    }
    for (let done = 0; done < target.length; ) {
      const offset = position - this.baseLength + done;
      const number = Math.floor(offset / STEP);
      const at = offset - number * STEP;
      const length = Math.min(target.length - done, STEP - at);
      target.set(this.pages.get(number)?.subarray(at, at + length) ?? [], done);
      done += length;
    }
  }

  /** A page of at least `length` bytes. A new one is the oldest, if that lies below `floor`. The first grows by doubling. */
  private pageFor(number: number, floor: number, length: number): Uint8Array {
    const held = this.pages.get(number);
    if (held && held.length >= length) return held;
    const [oldest, spare] = this.pages.entries().next().value ?? [number];
    const isSpare = spare?.length === STEP && (oldest + 1) * STEP <= floor;
    if ((oldest + 1) * STEP <= floor) this.pages.delete(oldest);
    const page = isSpare ? spare : new Uint8Array(number > 0 ? STEP : Math.min(STEP, 2 * length));
    page.set(held ?? []);
    this.pages.set(number, page);
    return page;
  }
}
