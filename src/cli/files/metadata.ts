import { type BigIntStats, fchmodSync, fchownSync, futimesSync } from "node:fs";

const UNCHANGED = -1;

function tryToChangeOwner(descriptor: number, user: number, group: number): boolean {
  try {
    fchownSync(descriptor, user, group);
    return true;
  } catch {
    return false;
  }
}

/** In another group, the same bits would let other people in. Keep only what both classes were allowed. */
function withoutGroupPrivilege(mode: number): number {
  const shared = (mode >> 3) & mode & 0o7;
  return (mode & 0o700) | (shared << 3) | shared;
}

function toTime(nanoseconds: bigint): number | Date {
  // Node takes a negative number to mean the present.
  if (nanoseconds < 0n) return new Date(Number(nanoseconds / 1_000_000n));
  const microseconds = Number(nanoseconds / 1000n);
  // Node cuts the fraction down to microseconds, so aim at the middle of one: its start may round below it.
  return (microseconds % 1e6 === 0 ? microseconds : microseconds + 0.5) / 1e6;
}

/**
 * Gives a finished file the owner (as far as we may), permissions and times of `source`, or without a source
 * the permissions of any new file. Set-ID and sticky bits are dropped, as xz drops them.
 */
export function applyMetadata(descriptor: number, source: BigIntStats | undefined): void {
  if (!source) {
    fchmodSync(descriptor, 0o666 & ~process.umask());
    return;
  }
  const mode = Number(source.mode) & 0o777;
  const keptGroup = tryToChangeOwner(descriptor, UNCHANGED, Number(source.gid));
  futimesSync(descriptor, toTime(source.atimeNs), toTime(source.mtimeNs));
  fchmodSync(descriptor, keptGroup ? mode : withoutGroupPrivilege(mode));
  // Last, because a file that has been given away may no longer be ours to change.
  tryToChangeOwner(descriptor, Number(source.uid), UNCHANGED);
}
