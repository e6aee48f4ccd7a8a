import type { DecompressPump, Pump } from "../../node/pump.js";
import type { Input } from "./input.js";

/** Puts the whole input through `pump`. */
export async function feed(input: Input, pump: Pump): Promise<void> {
  try {
    if (input.seekable) pump.expect(Number(input.status.size));
    await input.readAll((bytes) => pump.write(bytes));
    await pump.end();
  } finally {
    pump.destroy();
  }
}

/** Gives a pump that has a range as little as will do: from a seekable input, only headers and its chunks. */
export async function feedRange(input: Input, pump: DecompressPump): Promise<void> {
  try {
    while (!pump.done) {
      if (input.seekable) input.skip(pump.skip());
      const bytes = await input.read(input.seekable ? pump.wanted : undefined);
      if (bytes.length === 0) break;
      await pump.write(bytes);
    }
    await pump.end();
  } finally {
    pump.destroy();
  }
}
