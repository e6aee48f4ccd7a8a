// The numbers of docs/format.md. They are permanent.

export const MAGIC: readonly number[] = [0x89, 0x41, 0x4e, 0x53];
export const VERSION = 1;
export const FLAG_CHECKSUM = 1;
export const CHECKSUM_BYTES = 4;

/** In a chunk's first byte. It repeats the frame's flag, so that no one damaged byte can turn checking off. */
export const CHUNK_HAS_CHECKSUM = 0x80;

/** The rest of that byte is the chunk's position in this list. */
export const chunkKinds = ["end", "stored", "plain", "records", "packed"] as const;
export type ChunkKind = Exclude<(typeof chunkKinds)[number], "end">;

/** The low three bits of a block's first byte are its position in this list. */
export const blockKinds = ["stored", "run", "order0", "repeat", "order1", "crossPlane", "adaptive"] as const;
export type BlockKind = (typeof blockKinds)[number];
export const BLOCK_KIND_MASK = 0x07;
/** Set when a length follows; otherwise the block runs to the end of its plane. */
export const BLOCK_HAS_LENGTH = 0x08;
/** The rest of the byte is the base-2 logarithm of the number of lanes. */
export const BLOCK_LANES_SHIFT = 4;

/** The most that a frame's header and end marker, or a chunk's header and checksum, can take. */
export const MAX_FRAMING = 16;
