// The size-against-speed chart: a row of two panels for each kind of file, with speed on a logarithmic scale.
import type { Contender } from "./contenders.js";

/** The size is a ratio to that of zstd -3, and the speeds are in MB/s. */
export interface Point extends Pick<Contender, "name" | "family"> {
  size: number;
  encode: number;
  decode: number;
}

interface Box {
  x: number;
  y: number;
  width: number;
}

const PANEL = { width: 430, height: 300, left: 56, top: 40, gap: 30 };
const ROW_HEIGHT = 390;
/** A larger size would flatten the rest, so it stands just above them, with its value in its label. */
const LARGEST_SIZE = 1.5;
const LINE_HEIGHT = 12;
const LETTER_WIDTH = 6.2;
const COLOURS = { ans: "#c2410c", native: "#1d4ed8", zlib: "#57534e" };

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${content}</text>`;
}

function gridLine(x1: number, y1: number, x2: number, y2: number): string {
  return `<path d="M${x1.toFixed(1)} ${y1.toFixed(1)}L${x2.toFixed(1)} ${y2.toFixed(1)}" stroke="#e7e5e4"/>`;
}

/** The nearest place beside a point where its label covers nothing. */
function placeLabel(x: number, y: number, width: number, taken: Box[], rightEdge: number): Box {
  const places = [0, -1, 1, -2, 2, -3, 3, -4, 4].flatMap((rows) =>
    [x + 7, x - 7 - width].map((left) => ({ x: left, y: y + rows * LINE_HEIGHT, width })),
  );
  const overlaps = (a: Box, b: Box): boolean =>
    a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < LINE_HEIGHT - 1;
  return (
    places.find((place) => place.x + width < rightEdge && !taken.some((box) => overlaps(box, place))) ??
    places[0]
  );
}

function panel(points: Point[], direction: "encode" | "decode", left: number): string[] {
  const { width, height, top } = PANEL;
  const speeds = points.map((point) => Math.log10(point[direction]));
  const sizes = points.map((point) => 10 * point.size);
  const [slowest, fastest] = [Math.min(...speeds) - 0.2, Math.max(...speeds) + 0.3];
  const [smallest, largest] = [Math.floor(Math.min(...sizes)), Math.ceil(Math.max(...sizes) + 0.3)];
  const xOf = (log: number): number => left + (width * (log - slowest)) / (fastest - slowest);
  const yOf = (tenths: number): number => top + (height * (largest - tenths)) / (largest - smallest);

  const parts = [
    text(left + width / 2, top + height + 36, `${direction} speed, MB/s`, 'text-anchor="middle"'),
  ];
  for (let log = Math.ceil(slowest); log <= fastest; log++) {
    const label = String(10 ** log);
    parts.push(
      gridLine(xOf(log), top, xOf(log), top + height),
      text(xOf(log), top + height + 16, label, 'text-anchor="middle"'),
    );
  }
  for (let tenths = smallest; tenths <= largest; tenths++) {
    parts.push(gridLine(left, yOf(tenths), left + width, yOf(tenths)));
    if (direction === "encode")
      parts.push(text(left - 6, yOf(tenths) + 4, (tenths / 10).toFixed(1), 'text-anchor="end"'));
  }
  const taken: Box[] = points.map((_, i) => ({ x: xOf(speeds[i]) - 4, y: yOf(sizes[i]), width: 8 }));
  points.forEach(({ name, family }, i) => {
    const [x, y, colour] = [xOf(speeds[i]), yOf(sizes[i]), COLOURS[family]];
    const label = placeLabel(x, y, LETTER_WIDTH * name.length, taken, left + width + PANEL.gap);
    taken.push(label);
    const onRight = label.x > x;
    const anchor = onRight ? label.x : label.x + label.width;
    parts.push(
      `<path d="M${x.toFixed(1)} ${y.toFixed(1)}L${anchor.toFixed(1)} ${label.y.toFixed(1)}" stroke="${colour}" opacity=".4"/>`,
      `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="3.5" fill="${colour}"/>`,
      text(anchor, label.y + 4, name, `fill="${colour}" text-anchor="${onRight ? "start" : "end"}"`),
    );
  });
  return parts;
}

function row(title: string, all: Point[], index: number): string[] {
  const { width, left, gap } = PANEL;
  const top = Math.max(...all.map(({ size }) => size).filter((size) => size <= LARGEST_SIZE)) + 0.09;
  const points = all.map((point) =>
    point.size > LARGEST_SIZE
      ? { ...point, size: top, name: `${point.name} ↑ ${point.size.toFixed(2)}` }
      : point,
  );
  const legend = Object.entries(COLOURS).map(
    ([family, colour]) => `<tspan dx="14" fill="${colour}">● ${family}</tspan>`,
  );
  const heading = `<tspan font-weight="bold">${title}.</tspan> Size, times zstd -3. Lower and further right is better.`;
  return [
    `<g transform="translate(0 ${index * ROW_HEIGHT})">`,
    text(left, 24, heading + legend.join(""), 'font-size="13"'),
    ...panel(points, "encode", left),
    ...panel(points, "decode", left + width + gap),
    "</g>",
  ];
}

export function drawChart(kinds: Record<string, Point[]>): string {
  const rows = Object.entries(kinds).map(([title, points], index) => row(title, points, index));
  const size = `${PANEL.left + 2 * (PANEL.width + PANEL.gap)} ${rows.length * ROW_HEIGHT}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size}" font-family="sans-serif" font-size="11">`,
    "<title>Size against speed, on one thread</title>",
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...rows.flat(),
    "</svg>\n",
  ].join("\n");
}
