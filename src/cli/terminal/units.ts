const UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];

/** "812 B", "9.72 MiB", "153 GiB". */
export function formatSize(bytes: number): string {
  let value = bytes;
  let unit = 0;
  for (; value >= 1023.5 && unit < UNITS.length - 1; unit++) value /= 1024;
  const decimals = unit === 0 || value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2;
  return `${value.toFixed(decimals)} ${UNITS[unit]}`;
}

/** Original size over compressed size, as zstd gives it: more is better. */
export function formatRatio(bytes: number, compressedBytes: number): string {
  return compressedBytes === 0 ? "-" : (bytes / compressedBytes).toFixed(3);
}
