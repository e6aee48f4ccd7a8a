import type { MethodSettings } from "../methods/settings.js";

/** Compression options, checked and completed. Plain data, so that it can be sent to a worker. */
export interface Settings extends MethodSettings {
  level: number;
  checksum: boolean;
  /** How far back in the frame far copies may reach, or 0. */
  window: number;
  rsyncable: boolean;
  independentFlushes: boolean;
  /** Input is cut into chunks of this many bytes, which are coded independently. */
  chunkSize: number;
}
