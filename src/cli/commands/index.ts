import { bench } from "./bench.js";
import { compress } from "./compress.js";
import { decompress } from "./decompress.js";
import type { CommandDefinition } from "./definition.js";
import { list } from "./list.js";
import { stats } from "./stats.js";
import { test } from "./test.js";

/** In the order that help shows them. */
export const commands: readonly CommandDefinition[] = [compress, decompress, test, list, stats, bench];
