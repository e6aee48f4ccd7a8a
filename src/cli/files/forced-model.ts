// `--model matches`, `numbers` or `columns`: the encoder codes a chunk in another way if that method cannot take it,
// or does not shrink it. The headers of the chunks that were written show whether it did.
import { isMessage } from "../../container/format.js";
import { FrameReader } from "../../container/reader.js";
import { STORED } from "../../methods/kinds.js";
import { decoders } from "../../select/generated/decoders.js";
import { reportWarning } from "../terminal/messages.js";
import { formatSize } from "../terminal/units.js";

function describeKind(kind: number): string {
  if (kind === STORED) return "stored uncompressed";
  const method = decoders.find((method) => method.kind === kind);
  return `coded as ${method?.name ?? (isMessage(kind) ? "small messages" : "copies of earlier bytes")}`;
}

export class ForcedModelCheck {
  readonly #model: string;
  readonly #kind: number;
  readonly #reader = new FrameReader();
  readonly #otherKinds = new Set<number>();
  #otherBytes = 0;

  /** Undefined unless `model` names a method. */
  static for(model: string | undefined): ForcedModelCheck | undefined {
    const method = decoders.find(({ name }) => name === model);
    return method && new ForcedModelCheck(method.name, method.kind);
  }

  private constructor(model: string, kind: number) {
    this.#model = model;
    this.#kind = kind;
  }

  /** Takes the next bytes of the compressed output. */
  add(bytes: Uint8Array): void {
    for (const { header } of this.#reader.push(bytes)) {
      if (header.kind === this.#kind) continue;
      this.#otherKinds.add(header.kind);
      this.#otherBytes += header.size;
    }
  }

  report(inputName: string): void {
    if (this.#otherBytes === 0) return;
    const total = this.#reader.announced;
    const part =
      this.#otherBytes < total ? `${formatSize(this.#otherBytes)} of ${formatSize(total)}` : "this input";
    const instead = [...new Set([...this.#otherKinds].map(describeKind))].join(" or ");
    reportWarning(`${inputName}: --model ${this.#model} was not used for ${part}, which was ${instead}`);
  }
}
