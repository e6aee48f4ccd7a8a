import {
  type BigIntStats,
  chmodSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  futimesSync,
  lchownSync,
  mkdirSync,
} from "node:fs";
import { rawName } from "./raw-names.js";

export const PRIVATE = 0o600;
/** What a new file takes from another, or from an archive's header. */
export type Metadata = Record<"mode" | "uid" | "gid", bigint | number> &
  Record<"atimeNs" | "mtimeNs", bigint>;

const UNCHANGED = -1;
const ourUser = process.geteuid?.();
const SECOND = 1_000_000_000n;

/** How finely times are kept, in nanoseconds: at best, by Node 20, on exFAT, on older file systems, on FAT. */
const TIME_STEPS = [1n, 1000n, SECOND / 100n, SECOND, 2n * SECOND];
/** The step that served last time, and the device that it served on. */
let known: { step: bigint; device: bigint } | undefined;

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

/**
 * Makes a folder that lets in nobody whom `source` keeps out, since a private folder may be all that keeps its files
 * private. The group gets its own access only once it is the source's group.
 */
export function makeFolderLike(path: string, source: BigIntStats): void {
  const mode = (Number(source.mode) & 0o777) | 0o700;
  const modeForAnyGroup = withoutGroupPrivilege(mode);
  mkdirSync(rawName(path), modeForAnyGroup);
  if (mode === modeForAnyGroup) return;
  try {
    lchownSync(rawName(path), UNCHANGED, Number(source.gid));
    chmodSync(rawName(path), mode & ~process.umask());
  } catch {
    // We are not in that group, so the folder keeps the stricter mode.
  }
}

/** The earliest time that Node can be given which is not before `nanoseconds`, rounded up to a `step`. */
export function toTime(nanoseconds: bigint, step: bigint): number | string {
  const rounded = nanoseconds + ((step - (nanoseconds % step)) % step);
  const [whole, fraction] = [Number(rounded / SECOND), Number(rounded % SECOND)];
  let seconds = whole + fraction / 1e9;
  // A double has too few bits for nanoseconds. If the nearest is too early, take the next.
  if ((seconds - whole) * 1e9 < fraction) seconds += Math.abs(seconds) * 2 ** -53;
  // Node takes a negative number to mean the present.
  return seconds < 0 ? String(seconds) : seconds;
}

/** Times are cut down to what can be kept, and to `make` the file would be out of date for ever. So round up. */
function copyTimes(descriptor: number, source: Metadata): void {
  const tryStep = (step: bigint): boolean => {
    futimesSync(descriptor, toTime(source.atimeNs, step), toTime(source.mtimeNs, step));
    const { mtimeNs, dev: device } = fstatSync(descriptor, { bigint: true });
    if (mtimeNs < source.mtimeNs || (known && known.device !== device)) return false;
    known = { step, device };
    return true;
  };
  if (known && tryStep(known.step)) return;
  known = undefined;
  if (!TIME_STEPS.some(tryStep)) throw new Error("the file system keeps an earlier one");
}

/** Returns the mode that the file had, or nothing if its file system has no modes to change. */
export function makePrivate(descriptor: number): number | undefined {
  try {
    const { mode } = fstatSync(descriptor);
    fchmodSync(descriptor, PRIVATE);
    return mode & 0o777;
  } catch {
    return undefined;
  }
}

/**
 * Gives a finished file the owner (as far as we may), permissions and times of `source`, or just a mode. Set-ID
 * and sticky bits are dropped, as xz drops them.
 */
export function applyMetadata(
  descriptor: number,
  source: Metadata | number | undefined,
  onFailure: (what: string, error: unknown) => void,
): void {
  const attempt = (what: string, change: () => void): void => {
    try {
      change();
    } catch (error) {
      onFailure(what, error);
    }
  };
  if (typeof source !== "object") {
    if (source !== undefined) attempt("mode", () => fchmodSync(descriptor, source));
    return;
  }
  const mode = Number(source.mode) & 0o777;
  const keptGroup = tryToChangeOwner(descriptor, UNCHANGED, Number(source.gid));
  attempt("time", () => copyTimes(descriptor, source));
  attempt("mode", () => fchmodSync(descriptor, keptGroup ? mode : withoutGroupPrivilege(mode)));
  // Last, because a file that has been given away may no longer be ours to change.
  if (Number(source.uid) !== ourUser) tryToChangeOwner(descriptor, Number(source.uid), UNCHANGED);
}
