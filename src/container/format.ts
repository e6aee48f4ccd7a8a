// The numbers of docs/format.md. They are permanent.

export const MAGIC: readonly number[] = [0x89, 0x41, 0x4e, 0x53];
export const VERSION = 1;
export const FLAG_CHECKSUM = 1;
export const CHECKSUM_BYTES = 4;

/** In a chunk's first byte. It repeats the frame's flag, so that no one damaged byte can turn checking off. */
export const CHUNK_HAS_CHECKSUM = 0x80;

/** The rest of that byte is its kind: this, or what methods/method.ts and methods/registry.json give. */
export const END_MARKER = 0;

/** The most that a frame's header and end marker, or a chunk's header and checksum, can take. */
export const MAX_FRAMING = 16;
