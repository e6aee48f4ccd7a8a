// Rewrites sizes.tsv, and real-sizes.tsv too if ANS_DATA is set. Run it after a change that makes files smaller, and
// look at what the change does to the others.
import { DATA, generated, real } from "./tables.js";

generated.record();
if (DATA) real.record();
