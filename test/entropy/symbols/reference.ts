// The formats of docs/symbols.md, followed line by line on unbounded integers. Shares no code with the library.

/** Frequencies that sum to 2^precision. */
export class PlainModel {
  readonly frequencies: bigint[];
  readonly starts: bigint[] = [];
  readonly slots: bigint;

  constructor(frequencies: ArrayLike<number>) {
    this.frequencies = Array.from(frequencies, (frequency) => BigInt(frequency));
    this.slots = this.frequencies.reduce((start, frequency) => {
      this.starts.push(start);
      return start + frequency;
    }, 0n);
  }

  push(x: bigint, symbol: number): bigint {
    const f = this.frequencies[symbol];
    return (x / f) * this.slots + this.starts[symbol] + (x % f);
  }

  pop(x: bigint): [x: bigint, symbol: number] {
    const slot = x % this.slots;
    const symbol = this.starts.findLastIndex((start) => start <= slot);
    return [(x / this.slots) * this.frequencies[symbol] + slot - this.starts[symbol], symbol];
  }
}

export type ModelAt = (position: number) => PlainModel;

const WORD = 2n ** 32n;
const initialStates = () => [0n, WORD, WORD, WORD];

function littleEndian(value: bigint, length: number): number[] {
  return Array.from({ length }, (_, index) => Number((value >> BigInt(8 * index)) & 255n));
}

function bigEndian(value: bigint): number[] {
  return value === 0n ? [] : [...bigEndian(value >> 8n), Number(value & 255n)];
}

/** With `forced`, interleaves that many symbols rather than as many as the library would. */
export function encodePlainly(symbols: ArrayLike<number>, modelAt: ModelAt, forced?: number): Uint8Array {
  const states = initialStates();
  const words: bigint[] = [];
  let interleaved = forced ?? 0;
  for (let position = symbols.length - 1; position >= 0; position--) {
    if (interleaved === 0 && (position + 1) % 8192 === 0 && words.length >= 4096) interleaved = position + 1;
    const lane = position < interleaved ? position % 4 : 0;
    const model = modelAt(position);
    if (model.push(states[lane], symbols[position]) >= 2n ** 64n) {
      words.push(states[lane] % WORD);
      states[lane] /= WORD;
    }
    states[lane] = model.push(states[lane], symbols[position]);
  }
  const header =
    interleaved === 0
      ? bigEndian(states[0])
      : [0, ...littleEndian(BigInt(interleaved), 4), ...states.flatMap((state) => littleEndian(state, 8))];
  return Uint8Array.from(header.concat(words.reverse().flatMap((word) => littleEndian(word, 4))));
}

/** Returns null for a message that breaks a rule. */
export function decodePlainly(bytes: Uint8Array, modelAt: ModelAt, count: number): Uint16Array | null {
  const message = Buffer.from(bytes);
  let states = initialStates();
  let interleaved = 0;
  let offset = 0;
  if (message[0] === 0) {
    if (message.length < 37 || message.length % 4 !== 1) return null;
    interleaved = message.readUInt32LE(1);
    states = states.map((_, lane) => message.readBigUInt64LE(5 + 8 * lane));
    if (interleaved === 0 || interleaved % 4 !== 0 || interleaved > count) return null;
    if (states.some((state) => state < WORD)) return null;
    offset = 37;
  } else {
    while (offset < message.length && (states[0] < WORD || (message.length - offset) % 4 !== 0)) {
      states[0] = 256n * states[0] + BigInt(message[offset++]);
    }
  }
  const symbols = new Uint16Array(count);
  for (let position = 0; position < count; position++) {
    const lane = position < interleaved ? position % 4 : 0;
    [states[lane], symbols[position]] = modelAt(position).pop(states[lane]);
    if (states[lane] >= WORD) continue;
    if (offset < message.length) {
      states[lane] = states[lane] * WORD + BigInt(message.readUInt32LE(offset));
      offset += 4;
    } else if (position < interleaved) return null;
  }
  return offset === message.length && states.join() === initialStates().join() ? symbols : null;
}

/** One push onto a stack that is kept whole, as the integer w. */
export function pushPlainly(w: bigint, symbol: number, model: PlainModel): bigint {
  let unit = 256n ** BigInt(Math.max(0, Math.ceil(w.toString(16).length / 2) - 6));
  while (model.push(w / unit, symbol) >= 2n ** 48n) unit *= 256n;
  return model.push(w / unit, symbol) * unit + (w % unit);
}
