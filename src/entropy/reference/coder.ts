import { AnsError, describeValue } from "../../base/errors.js";
import { checkWholeNumber } from "./arguments.js";
import { fixedAccuracyStep, standardStep } from "./rans.js";
import { checkShuffle, type Shuffle } from "./shuffles.js";
import type { Step } from "./step.js";
import { makeTable } from "./table.js";
import { tansStep } from "./tans.js";

/** A codec and its parameter. */
export type Coder =
  { codec: "tans"; shuffle: Shuffle } | { codec: "rans"; accuracy: number } | { codec: "rans-standard" };

/** Keeps a state of r + k + 1 bits exact in a double. */
const MAX_ACCURACY = 24;

export function checkCoder(coder: Coder): void {
  if (typeof coder !== "object" || coder === null) {
    const message = `coder must be an object such as { codec: "rans", accuracy: 3 }, not ${describeValue(coder)}`;
    throw new AnsError("INVALID_OPTION", message);
  }
  const codec: unknown = coder.codec;
  if (coder.codec === "tans") checkShuffle(coder.shuffle);
  else if (coder.codec === "rans")
    checkWholeNumber("accuracy", coder.accuracy, 0, MAX_ACCURACY, "INVALID_OPTION");
  else if (codec !== "rans-standard") {
    const message = `codec must be one of tans, rans, rans-standard, not ${describeValue(codec)}`;
    throw new AnsError("INVALID_OPTION", message);
  }
}

export function makeStep(frequencies: ArrayLike<number>, coder: Coder): Step {
  checkCoder(coder);
  const table = makeTable(frequencies);
  if (coder.codec === "tans") return tansStep(table, coder.shuffle);
  return coder.codec === "rans" ? fixedAccuracyStep(table, coder.accuracy) : standardStep(table);
}
