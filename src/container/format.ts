// The numbers of docs/format.md. They are permanent.

export const MAGIC: readonly number[] = [0x89, 0x41, 0x4e, 0x53];
export const VERSION = 1;
export const CHECKSUM_BYTES = 4;

/** A frame's flags. */
export const FLAG = { checked: 1, window: 2, base: 4, dictionary: 8, isLinked: 16, isSingle: 32 } as const;
export const KNOWN_FLAGS = 63;

/** In a chunk's first byte. It repeats the frame's flag, so that no one damaged byte can turn checking off. */
export const CHUNK_HAS_CHECKSUM = 0x80;

/** The rest of that byte is its kind: one of these, or what methods/kinds.ts and select/registry.json give. */
export const END_MARKER = 0;
export const FIRST_MESSAGE = 13;
export const NEXT_MESSAGE = 14;
/** The kinds after this one stand for a message with a body of 1, 2, 3 and so on bytes. */
export const SHORT_MESSAGE = 31;
export const SHORT_BODIES = 64;

/** The messages of one history lie within so many bytes of the original. */
export const HISTORY_SPAN = 1 << 22;

/** The most that an end marker, a plain frame's header with it, or a chunk's header and checksum, can take. */
export const MAX_FRAMING = 16;
export const MAX_FRAME_HEADER = 34;

export function isMessage(kind: number): boolean {
  return kind === FIRST_MESSAGE || kind === NEXT_MESSAGE;
}

/** The length of the body that a kind stands for, or 0. */
export function shortBodyOf(kind: number): number {
  return kind > SHORT_MESSAGE && kind <= SHORT_MESSAGE + SHORT_BODIES ? kind - SHORT_MESSAGE : 0;
}

/** What seeds a chunk's checksum, given its offset and the size of the chunk before it, or 0. */
export function seedOf(isLinked: boolean, offset: number, previousSize: number): number {
  return isLinked ? previousSize % LINKS : offset;
}
export const LINKS = 256;
