// An archive's index, written from docs/archives.md alone, to compare with the command's and to forge wrong ones.

export interface Row {
  type: string;
  headerBlocks: number;
  mode: number;
  mtime: number;
  size: number;
  name: Buffer;
  linkTarget?: Buffer;
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];
}

function sharedLength(name: Buffer, previous: Buffer = Buffer.alloc(0)): number {
  const differing = name.findIndex((byte, at) => byte !== previous[at]);
  return differing < 0 ? name.length : differing;
}

export function writeIndex(rows: Row[], offset: number, version = 1, laterColumns: number[][] = []): Buffer {
  const shared = rows.map(({ name }, at) => sharedLength(name, rows[at - 1]?.name));
  const steps = rows.map(({ mtime }, at) => mtime - (rows[at - 1]?.mtime ?? 0));
  const columns = [
    rows.map(({ type }) => type.charCodeAt(0)),
    rows.flatMap(({ headerBlocks }) => varint(headerBlocks)),
    rows.flatMap(({ mode }) => varint(mode)),
    steps.flatMap((step) => varint(step >= 0 ? 2 * step : -2 * step - 1)),
    rows.flatMap(({ size }) => varint(size)),
    shared.flatMap(varint),
    rows.flatMap(({ name }, at) => [...name.subarray(shared[at]), 0]),
    rows.flatMap(({ linkTarget }) => (linkTarget ? [...linkTarget, 0] : [])),
    ...laterColumns,
  ];
  const start = [
    ...Buffer.from("ANSINDEX"),
    version,
    columns.length,
    ...columns.flatMap((column) => [...varint(column.length), ...column]),
  ];
  const index = Buffer.alloc(Math.ceil((start.length + 16) / 512) * 512);
  index.set(start);
  index.writeBigUInt64LE(BigInt(offset), index.length - 16);
  index.write("ANSINDEX", index.length - 8);
  return index;
}
