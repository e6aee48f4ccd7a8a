// `ans --serve`, spoken to as docs/serve.md says, without the server's own code for messages.

import { readFileSync } from "node:fs";
import { decompress } from "ans-codec";
import { describe, expect } from "vitest";
import { Compressor } from "../../src/cli/serve/compressor.js";
import { letters, MIB, type Running, type Sandbox, TEXT, test, until } from "./sandbox.js";

function header(type: string, length: number): Buffer {
  return Buffer.concat([Buffer.from(type), Buffer.from(Uint32Array.of(length).buffer)]);
}

function message(type: string, payload: string | Uint8Array = ""): Buffer {
  return Buffer.concat([header(type, Buffer.byteLength(payload)), Buffer.from(payload)]);
}

class Client {
  readonly running: Running;
  #received = Buffer.alloc(0);

  constructor(box: Sandbox, ...flags: string[]) {
    this.running = box.start("--serve", ...flags);
    this.running.child.stdout.on("data", (bytes) => {
      this.#received = Buffer.concat([this.#received, bytes]);
    });
  }

  static async greeted(box: Sandbox, ...flags: string[]): Promise<Client> {
    const client = new Client(box, ...flags);
    await client.receive("H");
    return client;
  }

  send(bytes: Uint8Array): void {
    this.running.child.stdin.write(bytes);
  }

  /** The payload of the next message, which must have this type. */
  async receive(type: string): Promise<Buffer> {
    await until(
      () => this.#received.length >= 5 && this.#received.length >= 5 + this.#received.readUInt32LE(1),
    );
    const whole = this.#received.subarray(0, 5 + this.#received.readUInt32LE(1));
    this.#received = this.#received.subarray(whole.length);
    expect(whole.toString("latin1", 0, 1), whole.toString("latin1", 5, 200)).toBe(type);
    return whole.subarray(5);
  }

  ask(type: string, payload?: string | Uint8Array): Promise<Buffer> {
    this.send(message(type, payload));
    return this.receive("K");
  }

  async receiveError(): Promise<unknown> {
    return JSON.parse(String(await this.receive("X")));
  }

  async compress(options: object, input: Uint8Array, pieceBytes = input.length): Promise<Buffer> {
    const output = [await this.ask("S", JSON.stringify(options))];
    for (let at = 0; at < input.length; at += pieceBytes)
      output.push(await this.ask("W", input.subarray(at, at + pieceBytes)));
    return Buffer.concat([...output, await this.ask("E")]);
  }
}

function expectBytesOfCommand(box: Sandbox, actual: Buffer, flags: string): void {
  box.ok(`ans ${flags} -fo expected.ans input`);
  expect(actual.equals(readFileSync(box.path("expected.ans"))), flags).toBe(true);
}

const error = (code: string, text: string) => ({ code, message: expect.stringContaining(text) });

describe("ans --serve", () => {
  test("greets with its versions, answers requests that were sent ahead, and exits when they end", async ({
    box,
  }) => {
    const client = new Client(box);
    client.running.child.stdin.end(Buffer.concat([message("S", "{}"), message("E", TEXT)]));
    const version = box.ok("ans -V").trim().replace("ans ", "");
    expect(JSON.parse(String(await client.receive("H")))).toEqual({ protocol: 1, version });
    expect(await client.receive("K")).toHaveLength(0);
    box.write("input");
    expectBytesOfCommand(box, await client.receive("K"), "");
    expect(await client.running.finished).toEqual({ status: 0, signal: null, stderr: "" });
  });

  test("streams the command's bytes, over several chunks and threads", async ({ box }) => {
    const input = letters(3 * MIB + 17);
    box.write("input", input);
    const client = await Client.greeted(box, "-T2");
    const output = await client.compress({ level: 1, blockSize: 65536 }, input, 300_001);
    expectBytesOfCommand(box, output, "-1 --block-size 64K -T1");

    // Output comes before the end, so the server does not hold the whole input.
    await client.ask("S", '{"level":1,"threads":1}');
    expect((await client.ask("W", input)).length).toBeGreaterThan(MIB / 2);
  });

  test("keeps a dictionary and a base, and uses each only when asked", async ({ box }) => {
    const base = letters(50_000);
    const input = Buffer.concat([base.subarray(100), Buffer.from(TEXT)]);
    box.write("input", input);
    box.write("base", base);
    box.write("dictionary");
    const client = await Client.greeted(box);
    await client.ask("D", TEXT);
    await client.ask("B", base);
    expectBytesOfCommand(box, await client.compress({ dictionary: true }, input, 7000), "-D dictionary");
    expectBytesOfCommand(box, await client.compress({ patchFrom: true }, input), "--patch-from base");
    expectBytesOfCommand(box, await client.compress({ dictionary: false }, input), "");

    client.send(message("D", Uint8Array.of(0x89, 0x41, 0x4e, 0x44, 1)));
    expect(await client.receiveError()).toEqual(error("CORRUPT", "dictionary"));
    client.send(message("S", '{"dictionary":true}'));
    expect(await client.receiveError()).toEqual(error("INVALID_OPTION", "no request has sent its bytes"));
  });

  test("forgets its base when a new one is refused", async () => {
    const compressor = new Compressor(1);
    const start = () => compressor.run("S", Buffer.from('{"patchFrom":true}'));
    await compressor.run("B", Buffer.from(TEXT));
    compressor.giveUp("W");
    expect(await start()).toEqual([]);
    compressor.giveUp("B");
    await expect(start()).rejects.toThrow("no request has sent its bytes");
  });

  test("makes all the input so far readable at a flush", async ({ box }) => {
    const client = await Client.greeted(box);
    await client.ask("S", "{}");
    const flushed = Buffer.concat([await client.ask("W", "one "), await client.ask("F", "two ")]);
    box.write("live.ans", flushed);
    expect(box.run("ans -dc live.ans")).toMatchObject({ status: 1, stdout: "one two " });
    const whole = Buffer.concat([flushed, await client.ask("E", "three")]);
    expect(Buffer.from(decompress(whole)).toString()).toBe("one two three");
  });

  test("answers a bad request with an error, abandons the frame, and serves the next", async ({ box }) => {
    box.write("input");
    const client = await Client.greeted(box);
    for (const [request, expected] of [
      [message("Q", "ignored"), error("UNSUPPORTED", 'unknown request "Q"')],
      [message("S", "{"), error("INVALID_OPTION", "not valid JSON")],
      [message("S", "[]"), error("INVALID_OPTION", "must be a JSON object")],
      [message("S", '{"level":10}'), error("INVALID_OPTION", "level must be a whole number from 1 to 9")],
      [message("S", '{"flushTimeout":1}'), error("INVALID_OPTION", 'unknown option "flushTimeout"')],
      [message("S", '{"patchFrom":"old"}'), error("INVALID_OPTION", "patchFrom must be true or false")],
      [message("S", " ".repeat(65537)), error("INVALID_INPUT", "its limit is 65536")],
    ] as const) {
      await client.ask("S", "{}");
      await client.ask("W", "lost");
      client.send(Buffer.concat([request, message("E")]));
      expect(await client.receiveError()).toEqual(expected);
      expect(await client.receiveError()).toEqual(error("INVALID_INPUT", "no frame is open"));
    }
    await client.ask("S", "{}");
    await client.ask("W", "replaced by the next start");
    expectBytesOfCommand(box, await client.compress({}, Buffer.from(TEXT)), "");
  });

  test("refuses a long payload before it arrives, and fails if stdin ends inside a request", async ({
    box,
  }) => {
    const client = await Client.greeted(box);
    client.send(header("W", 16 * MIB + 1));
    expect(await client.receiveError()).toEqual(error("INVALID_INPUT", "its limit is 16777216"));
    client.running.child.stdin.end("too few bytes");
    const stderr = "ans: stdin ended in the middle of a request\n";
    expect(await client.running.finished).toEqual({ status: 1, signal: null, stderr });
  });

  test("ends with its parent, even though stdin stays open", ({ box }) => {
    // `cat` ends only when the server does. The inner shell, its parent, ends once it has greeted.
    const script = `
      mkfifo requests greeted
      exec 3<>requests
      sh -c 'ans --serve <&3 & read line < greeted' | { head -c 1; echo > greeted; cat > /dev/null; }`;
    expect(box.ok(script)).toBe("H");
  });

  test("takes no files, and no options for compressing", ({ box }) => {
    box.fails("ans --serve input", "--serve takes no files", 2);
    box.fails("ans --serve -9", "--serve goes only with -T, -q and -v", 2);
    box.fails("ans --serve -d", "--serve", 2);
  });
});
