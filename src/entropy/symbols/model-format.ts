// The serialised model, as docs/symbols.md defines it. These bytes are permanent: a change needs a new version.
import { AnsError, corrupt, unsupported } from "../../base/errors.js";
import { bitLength, type Field, packFields, readField } from "../reference/bits.js";
import type { Table } from "../reference/table.js";
import { MAX_ALPHABET, MAX_PRECISION } from "./addresses.js";

/** Version 2 differs only in its larger alphabets, which a reader of version 1 thus calls unsupported, not damaged. */
const versionFor = (alphabet: number): number => (alphabet <= 2 ** 15 ? 1 : 2);
const VERSION_BITS = 8;
const PRECISION_BITS = 5;
/** No gamma code in a valid model is wider than that of the largest alphabet. */
const MAX_GAMMA_ZEROS = bitLength(MAX_ALPHABET) - 1;

export function writeModel({ frequencies, tableLog }: Table): Uint8Array {
  const fields: Field[] = [
    { bits: versionFor(frequencies.length), width: VERSION_BITS },
    { bits: tableLog, width: PRECISION_BITS },
    ...gamma(frequencies.length),
  ];
  // Neighbours tend to be of a size, and impossible or equally rare symbols come in runs.
  let previousLength = 0;
  for (let start = 0, end = 0; start < frequencies.length; start = end) {
    const frequency = frequencies[start];
    while (frequencies[end] === frequency) end++;
    const length = bitLength(frequency);
    const change = length - previousLength;
    fields.push(...gamma(change > 0 ? 2 * change : 1 - 2 * change));
    if (frequency > 0) fields.push(belowLeadingOne(frequency));
    fields.push(...gamma(end - start));
    previousLength = length;
  }
  return packFields(fields);
}

function belowLeadingOne(value: number): Field {
  const width = bitLength(value) - 1;
  return { bits: value - 2 ** width, width };
}

/** Elias's gamma code for a value of 1 or more: as many zeros as it has bits below its leading one, a one, those bits. */
function gamma(value: number): Field[] {
  const rest = belowLeadingOne(value);
  return [{ bits: 2 ** rest.width, width: rest.width + 1 }, rest];
}

/** Returns frequencies that sum to 2^precision, or throws. */
export function readModel(bytes: Uint8Array): Uint32Array {
  let position = 0;
  const read = (width: number): number => {
    position += width;
    if (position > 8 * bytes.length) throw new AnsError("TRUNCATED", "the model ends too soon");
    return readField(bytes, position - width, width);
  };
  const readGamma = (): number => {
    let zeros = 0;
    while (read(1) === 0) if (++zeros > MAX_GAMMA_ZEROS) throw corrupt("a number in the model is too long");
    return 2 ** zeros + read(zeros);
  };

  const version = read(VERSION_BITS);
  if (version < 1 || version > versionFor(MAX_ALPHABET)) throw unsupported(`model version ${version}`);
  const precision = read(PRECISION_BITS);
  if (precision < 1 || precision > MAX_PRECISION) throw corrupt(`the model has precision ${precision}`);
  const alphabet = readGamma();
  if (alphabet > MAX_ALPHABET || version !== versionFor(alphabet)) {
    throw corrupt(`a model of version ${version} cannot have ${alphabet} symbols`);
  }

  const frequencies = new Uint32Array(alphabet);
  let total = 0;
  for (let start = 0, length = 0; start < alphabet; ) {
    const change = readGamma();
    length += change % 2 === 0 ? change / 2 : (1 - change) / 2;
    if (length < 0 || length > precision + 1) throw corrupt("a frequency in the model is out of range");
    const frequency = length === 0 ? 0 : 2 ** (length - 1) + read(length - 1);
    const run = readGamma();
    if (start + run > alphabet) throw corrupt("a run in the model passes its last symbol");
    frequencies.fill(frequency, start, start + run);
    total += frequency * run;
    start += run;
  }
  if (total !== 2 ** precision) throw corrupt(`the model's frequencies sum to ${total}, not 2^${precision}`);
  const spare = 8 * bytes.length - position;
  if (spare >= 8 || read(spare) !== 0) throw corrupt("data follows the model");
  return frequencies;
}
