import xxhash from "xxhash-wasm";

const { h64Raw } = await xxhash();

export const xxh64 = (bytes: Uint8Array, seed = 0) => h64Raw(bytes, BigInt(seed));

/** The low 32 bits. */
export const checksum = (bytes: Uint8Array, seed = 0) => Number(xxh64(bytes, seed) % 2n ** 32n);
