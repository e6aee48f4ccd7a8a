// docs/format/mixing.md, "Fields", and the fields of the model for numbers.

import { type Chunk, streamsOf } from "../blocks.js";
import { FILTERS, undoFilter } from "../filters.js";
import { readLayout, type Series } from "../numbers/fields.js";
import { restoreRecords } from "../numbers/records.js";
import { Reader } from "../reader.js";
import { check } from "../rules.js";
import { readMixedBytes } from "./bytes.js";
import { type Coding, type Decoded, mixSeries } from "./series.js";
import { type Steps, StoredSteps } from "./steps.js";
import { readTree } from "./trees.js";

/** The fuzzer replaces `openSteps`, to make chunks. */
export function readMixing(
  chunk: Chunk,
  size: number,
  openSteps = (): Steps => new StoredSteps(chunk.body, size, chunk.codec.accuracy, chunk.met),
) {
  check(chunk.codec.accuracy !== undefined, "mixing-codec");
  const [model, filter] = [chunk.body.bits(4), chunk.body.bits(4)];
  check(model === 0 ? FILTERS.includes(filter) : model === 1 && filter === 0, "mixing-model");
  chunk.met.add(model === 0 ? "mixing bytes" : "mixing numbers");
  if (model === 1) return readMixedNumbers(chunk, size, openSteps);
  const output = readMixedBytes(chunk, size, openSteps);
  if (undoFilter(output, filter).size > 0) chunk.met.add("mixing filter");
  return output;
}

function readMixedNumbers(chunk: Chunk, size: number, openSteps: () => Steps) {
  const { body, met } = chunk;
  const layout = readLayout(body, size, met);
  const codings = new Map(layout.present.map((series) => [series, readCoding(series, met)]));
  const steps = openSteps();
  const edges = streamsOf(chunk, [layout.edges])();

  const hasRows = layout.row >= 3 && layout.count >= 4 * layout.row;
  const latestFirst: Decoded[] = [];
  const output = restoreRecords(layout, edges, met, (series, forecastAt, out) => {
    const { ofDictionary } = series;
    const row = hasRows && !ofDictionary ? layout.row : 0;
    const earlier = ofDictionary ? [] : latestFirst.slice(0, 2);
    if (row > 0) met.add("mixing rows");
    met.add(ofDictionary ? "mixing dictionary" : `mixing earlier series ${earlier.length}`);
    const decoded = mixSeries(out, codings.get(series), { row, earlier, forecastAt }, steps);
    if (!ofDictionary) latestFirst.unshift(decoded);
  });
  steps.finish();
  return output;
}

function readCoding({ precision, favourites, neighbours, scaleLog, raw }: Series, met: Set<string>): Coding {
  check(precision === 2 && favourites.length === 0 && !neighbours && !scaleLog, "mixing-series-form");
  const fields = new Reader(raw, "mixing-series-ends");
  const [learning, refining, exact, reserved] = [8, 4, 1, 3].map((width) => fields.bits(width));
  check(reserved === 0, "mixing-series-flags");
  const tree = readTree(fields);
  check(fields.bitsLeft === 0, "mixing-series-left");
  met.add(exact ? "mixing exact" : "mixing uniform").add(refining ? "mixing refined" : "mixing unrefined");
  return { learning, refining, exact: exact === 1, tree };
}
