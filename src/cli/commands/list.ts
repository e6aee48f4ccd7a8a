import { type ChunkSummary, Lister, type Listing } from "../../stats/listing.js";
import { forEachCompressed } from "../files/each-compressed.js";
import type { Input } from "../files/input.js";
import { suggestingRecovery } from "../files/recover.js";
import { print } from "../files/standard-streams.js";
import { jsonOption, toleratedOptions } from "../options/flags.js";
import { jsonLine } from "../terminal/escape.js";
import { type Column, formatTable, type Row } from "../terminal/table.js";
import { formatRatio, formatSize } from "../terminal/units.js";
import type { CommandDefinition } from "./definition.js";

interface FileListing extends Listing {
  file: string;
  ratio: number;
  chunkList: ChunkSummary[] | undefined;
}

type Sizes = Pick<Listing, "bytes" | "compressedBytes">;

const figures = (...titles: string[]): Column[] => titles.map((title) => ({ title }));
const words = (...titles: string[]): Column[] => titles.map((title) => ({ title, align: "left" }));

const SIZE_COLUMNS = figures("Compressed", "Original", "Ratio");
const FILE_COLUMNS = [...figures("Frames", "Blocks"), ...SIZE_COLUMNS, ...words("Check", "Codec", "File")];
const METHOD_COLUMNS = [...figures("Chunks"), ...SIZE_COLUMNS, ...words("Method")];
const CHUNK_COLUMNS = [...figures("Frame", "Offset", "Blocks"), ...SIZE_COLUMNS, ...words("Codec", "Method")];

function sizeCells({ bytes, compressedBytes }: Sizes): Row {
  return [formatSize(compressedBytes), formatSize(bytes), formatRatio(bytes, compressedBytes)];
}

function fileRow(listing: FileListing): Row {
  const { frames, blocks, checksum, codecs, file } = listing;
  return [frames, blocks, ...sizeCells(listing), checksum ? "yes" : "no", codecs.join(",") || "-", file];
}

function totalRow(listings: FileListing[]): Row {
  const sum = (key: "frames" | "blocks" | keyof Sizes): number =>
    listings.reduce((total, listing) => total + listing[key], 0);
  const sizes = sizeCells({ bytes: sum("bytes"), compressedBytes: sum("compressedBytes") });
  return [sum("frames"), sum("blocks"), ...sizes, "", "", `(${listings.length} files)`];
}

/** What decoding needs besides the file. */
function needsOf({ window, bases = [], dictionaries = [] }: Listing): string {
  return [
    ...(window ? [`window ${formatSize(window)}`] : []),
    ...bases.map(({ bytes }) => `base of ${bytes} bytes`),
    ...dictionaries.map((id) => `dictionary ${id}`),
  ].join(", ");
}

function formatOverview(listings: FileListing[]): string {
  const rows = [...listings.map(fileRow), ...(listings.length > 1 ? [totalRow(listings)] : [])];
  const needs = listings.map(needsOf);
  if (!needs.some(Boolean)) return formatTable(FILE_COLUMNS, rows);
  return formatTable(
    FILE_COLUMNS.toSpliced(-1, 0, ...words("Needs")),
    rows.map((row, index) => row.toSpliced(-1, 0, needs[index] ?? "")),
  );
}

function formatDetails(listing: FileListing): string {
  const methods = listing.methods.map((entry) => [entry.chunks, ...sizeCells(entry), entry.method]);
  const chunks = (listing.chunkList ?? []).map((chunk) => {
    const { frame, offset, blocks, codec, method } = chunk;
    return [frame, offset, blocks, ...sizeCells(chunk), codec ?? "-", method];
  });
  const tables = [formatOverview([listing])];
  if (methods.length > 0) tables.push(formatTable(METHOD_COLUMNS, methods, "  "));
  if (chunks.length > 0) tables.push(formatTable(CHUNK_COLUMNS, chunks, "  "));
  return tables.join("\n");
}

async function readListing(input: Input, withChunks: boolean): Promise<FileListing> {
  const chunkList: ChunkSummary[] | undefined = withChunks ? [] : undefined;
  const lister = new Lister((chunk) => chunkList?.push(chunk));
  await input.readAll((bytes) => {
    lister.push(bytes);
  });
  const listing = lister.end();
  return { file: input.name, ...listing, ratio: listing.bytes / listing.compressedBytes, chunkList };
}

export const list: CommandDefinition = {
  name: "list",
  summary: "show the sizes of compressed files, and how they were coded",
  description:
    "Describe compressed files from their headers and tables, without decoding or verifying the data.",
  options: [jsonOption, ...toleratedOptions],
  examples: [
    ["ans list *.ans", "one line for each file"],
    ["ans list -v scan.ans", "also show which methods were chosen"],
    ["ans list -vv scan.ans", "also describe every chunk"],
    ["ans list --json -r backups", "exact figures, for scripts"],
  ],

  async run(files, flags) {
    const { json, verbosity = 0 } = flags;
    const overview: FileListing[] = [];
    let separator = "";
    const succeeded = await forEachCompressed(files, flags, async (input) => {
      const listing = await suggestingRecovery(input, readListing(input, verbosity > 1));
      if (json) await print(jsonLine(listing));
      else if (verbosity > 0) await print(separator + formatDetails(listing));
      else overview.push(listing);
      separator = "\n";
    });
    if (overview.length > 0) await print(formatOverview(overview));
    return succeeded;
  },
};
