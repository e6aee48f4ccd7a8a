/** Stands for a figure that does not exist, such as bits per byte of no bytes. */
export const NONE = "-";

/** "1,234.5". A value that rounds to zero has no sign. */
export function formatNumber(value: number, decimals = 0): string {
  const digits = Math.abs(value).toFixed(decimals);
  const grouped = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
  return value < 0 && Number(digits) > 0 ? `-${grouped}` : grouped;
}

/** With a plus sign too, for a term of a sum. */
export function formatSigned(value: number, decimals = 0): string {
  const text = formatNumber(value, decimals);
  return value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

export function formatQuotient(amount: number, per: number, decimals: number): string {
  return per === 0 ? NONE : formatNumber(amount / per, decimals);
}

export function formatPercent(part: number, whole: number): string {
  return whole === 0 ? NONE : `${formatNumber((100 * part) / whole, 1)}%`;
}

export function formatSpeed(bytesPerSecond: number): string {
  const megabytes = bytesPerSecond / 1e6;
  return megabytes === 0 ? NONE : `${formatNumber(megabytes, megabytes < 10 ? 2 : 0)} MB/s`;
}

/** "11", or "9-12" for ascending values that differ. */
export function formatSpan(values: readonly number[]): string {
  return values.length > 1 ? `${values[0]}-${values[values.length - 1]}` : String(values[0] ?? NONE);
}

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}
