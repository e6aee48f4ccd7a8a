import { AnsError } from "../../base/errors.js";
import { Base } from "../../copies/base.js";
import { Dictionary } from "../../history/dictionary.js";
import { COMMAND_MAX_BLOCKING_MS, createCompressContext, type StreamContext } from "../../node/context.js";
import type { RequestType } from "./protocol.js";

function parseOptions(payload: Uint8Array): Record<string, unknown> {
  let options: unknown;
  try {
    options = JSON.parse(new TextDecoder().decode(payload));
  } catch (cause) {
    throw new AnsError("INVALID_OPTION", "the options are not valid JSON; send {} for none", { cause });
  }
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new AnsError("INVALID_OPTION", "the options must be a JSON object");
  return { ...options };
}

/** JSON cannot hold bytes, so `dictionary` and `patchFrom` only say whether to use what an earlier request sent. */
function useStored<Stored>(option: string, value: unknown, stored: Stored | undefined): Stored | undefined {
  if (value === undefined || value === false) return undefined;
  if (value !== true)
    throw new AnsError(
      "INVALID_OPTION",
      `${option} must be true or false; its bytes go in their own request`,
    );
  if (stored === undefined)
    throw new AnsError("INVALID_OPTION", `${option} is true, but no request has sent its bytes`);
  return stored;
}

/** Carries out requests. It holds the frame that is being written, and the stored dictionary and base. */
export class Compressor {
  readonly #defaultThreads: number;
  #dictionary: Dictionary | undefined;
  #base: Base | undefined;
  #frame: StreamContext | undefined;
  /** Compressed bytes that no reply has carried yet. Workers add to them between requests too. */
  #output: Uint8Array[] = [];

  constructor(defaultThreads: number) {
    this.#defaultThreads = defaultThreads;
  }

  /** Returns the payload of the reply, in parts. A dictionary's or a base's `payload` is kept. */
  async run(type: RequestType, payload: Uint8Array): Promise<Uint8Array[]> {
    switch (type) {
      case "D":
        this.#dictionary = new Dictionary(payload);
        return [];
      case "B":
        this.#base = Base.of(payload);
        return [];
      case "S":
        this.#start(parseOptions(payload));
        return [];
      case "W":
        await this.#openFrame().write(payload);
        break;
      case "F":
        await this.#openFrame().write(payload);
        await this.#openFrame().flush();
        break;
      case "E":
        await this.#openFrame().end(payload);
        this.#frame = undefined;
    }
    return this.#output.splice(0);
  }

  /** After a request has failed. The frame now lacks some input, and an old dictionary or base must not replace a new one. */
  giveUp(type: string): void {
    this.abandonFrame();
    if (type === "D") this.#dictionary = undefined;
    if (type === "B") this.#base = undefined;
  }

  abandonFrame(): void {
    this.#frame?.destroy();
    this.#frame = undefined;
    this.#output = [];
  }

  #start({ dictionary, patchFrom, ...coding }: Record<string, unknown>): void {
    this.abandonFrame();
    const options = {
      threads: this.#defaultThreads,
      ...coding,
      dictionary: useStored("dictionary", dictionary, this.#dictionary),
      patchFrom: useStored("patchFrom", patchFrom, this.#base),
    };
    // Each frame has its own list, so that a late chunk of an abandoned frame cannot reach the next one.
    const output = this.#output;
    const keepCopy = (bytes: Uint8Array): void => void output.push(new Uint8Array(bytes));
    this.#frame = createCompressContext(options, keepCopy, { maxBlockingMs: COMMAND_MAX_BLOCKING_MS });
  }

  #openFrame(): StreamContext {
    if (!this.#frame) throw new AnsError("INVALID_INPUT", "no frame is open; send a start request first");
    return this.#frame;
  }
}
