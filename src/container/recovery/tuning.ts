// The tuned constants of recovery. Most trade the chunks that can be found against the time that junk can waste.
import { MAX_CHUNK } from "../../base/zones.js";

/** The sizes at which the encoder cuts its input unless told otherwise. */
export const USUAL_SIZES: readonly number[] = [MAX_CHUNK, 1 << 20];
/** Most other chunk sizes that users choose are multiples of this. */
export const ROUND_SIZE = 1 << 16;
/** For a frame whose header is lost: the default of `--long`. */
export const GUESSED_WINDOW = 1 << 29;

// What is believed without a checksum. Asking for less finds more chunks, and takes more junk for data.

/** One position in a hundred looks like a header by chance. This many that lead from one to the next do not. */
export const CONVINCING_CHAIN = 4;
/** Junk this long does not decode as the body of a chunk by chance. */
export const CONVINCING_BODY = 256;
/** An end marker is believed if this many zeros follow it. */
export const CONVINCING_PADDING = 512;
/** The most original bytes that one damaged byte may stand for. A false offset must not fill the disk with zeros. */
export const CREDIBLE_RATIO = 64;

// The work that each byte of input pays for: see budget.ts.

/** Headers followed towards the end of a frame. */
export const HEADER_RATE = 1 / 4;
/** Bytes of candidates' bodies that are parsed. */
export const PARSE_RATE = 256;
/** Each byte of input pays for DECODE_TIME nanoseconds of decoding candidates, and for at least LEAST_DECODE_RATE bytes. */
export const DECODE_TIME = 64;
export const LEAST_DECODE_RATE = 4;
/** Bytes hashed at offsets that prove wrong. */
export const HASH_RATE = 64;

// Trying a chunk's checksum at many offsets.

/** The bytes that may be hashed before any input has paid for them: about a second's work. */
export const FIRST_HASHES = 2 ** 33;
/** One chunk may use this share of what is left, so that a false one leaves enough for the next. */
export const HASH_SHARE = 1 / 8;
/** What one try costs apart from its bytes, in bytes. */
export const HASH_OVERHEAD = 1 << 12;
/** The round offsets tried for one chunk. Each has one chance in 2^32 of accepting a damaged one. */
export const MOST_MULTIPLES = 1 << 12;
/** Only a chunk this short is tried at every offset. A longer one would use up the budget within too short a distance. */
export const LONGEST_TRIED_ANYWHERE = 1 << 14;

// Limits on memory. Beyond them, recovery forgets what it has seen, and may lose a chunk that it could have placed.

/** Chunks kept from the start of a chain of headers. */
export const CHUNKS_KEPT = 32;
/** Checksums kept of a frame's restored chunks, to recognise a repeated one. */
export const CHECKSUMS_KEPT = 1 << 16;
/** Candidates whose offset is unknown: the positions at which some end, and how many are kept for each. */
export const UNLOCATED_ENDS_KEPT = 1 << 18;
export const UNLOCATED_PER_END = 4;
