import { Random } from "../format/random.js";

export const bytesOf = (text: string) => new TextEncoder().encode(text);
export const hex = (digits: string) => Uint8Array.from(Buffer.from(digits.replaceAll(" ", ""), "hex"));
export const noise = (random: Random, length: number, limit = 256) =>
  Uint8Array.from({ length }, () => random.below(limit));

const PATHS = ["/", "/login", "/api/v2/orders", "/api/v2/orders/search", "/static/app.js", "/café/menü"];
const AGENTS = ["curl/8.4.0", "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0", "Go-http-client/2.0"];

/** Lines of JSON, as a web server might log them. */
export function events(count: number, seed = 1) {
  const random = new Random(seed);
  let time = 1_700_000_000_000;
  return Array.from({ length: count }, () => {
    time += random.skewed(5000);
    const event = {
      time,
      path: random.pick(PATHS),
      user: random.skewed(100_000),
      status: random.oneIn(9) ? 404 : 200,
      agent: random.pick(AGENTS),
    };
    return bytesOf(`${JSON.stringify(event)}\n`);
  });
}

/** The dictionary of the worked example in docs/format/history.md. */
export const EXAMPLE = Uint8Array.of(
  ...hex("89414e44 01 53cce83a 810201 dd20 00"),
  ...bytesOf("GET /a 200 OK\n"),
);
