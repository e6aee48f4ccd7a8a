// The first byte of a chunk or a part says how it is coded. Each method has a kind in select/registry.json.

export interface Registered {
  name: string;
  /** Its chunk kind. Permanent. */
  kind: number;
}

/** The kind of a chunk or a part that is given as it is. */
export const STORED = 1;
/** The kind of a chunk whose parts are a delta; see src/copies. No part has it. */
export const COPIES = 12;
