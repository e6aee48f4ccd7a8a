// Charts of size against speed: a row of two panels for each kind of file, with speed on a logarithmic scale.

/** The size is a ratio to that of zstd -3, and the speed is in MB/s. */
export interface Dot {
  name: string;
  family: keyof typeof COLOURS;
  size: number;
  speed: number;
}

interface Panel {
  axis: string;
  dots: Dot[];
  /** Whether a line joins the dots of each family, in order. */
  isJoined?: boolean;
}

export interface Row {
  title: string;
  panels: Panel[];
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
const COLOURS = { ans: "#c2410c", native: "#1d4ed8", zstd: "#1d4ed8", zlib: "#57534e" };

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

const familiesOf = (dots: Dot[]): Dot["family"][] => [...new Set(dots.map(({ family }) => family))];

/** A size that is off the scale is brought to its top. */
function capped(dots: Dot[]): Dot[] {
  const top = Math.max(...dots.map(({ size }) => size).filter((size) => size <= LARGEST_SIZE)) + 0.09;
  return dots.map((dot) =>
    dot.size > LARGEST_SIZE ? { ...dot, size: top, name: `${dot.name} ↑ ${dot.size.toFixed(2)}` } : dot,
  );
}

/** Round speeds between two logarithms. */
function ticks(slowest: number, fastest: number): number[] {
  const digits = fastest - slowest > 2 ? [1] : [1, 2, 5];
  return [1, 10, 100, 1000]
    .flatMap((power) => digits.map((digit) => digit * power))
    .filter((speed) => Math.log10(speed) >= slowest && Math.log10(speed) <= fastest);
}

function panel({ axis, dots, isJoined }: Panel, column: number): string[] {
  const { width, height, top } = PANEL;
  const left = PANEL.left + column * (width + PANEL.gap);
  const points = capped(dots);
  const speeds = points.map((point) => Math.log10(point.speed));
  const sizes = points.map((point) => 10 * point.size);
  const margin = (Math.max(...speeds) - Math.min(...speeds)) / 12;
  const [slowest, fastest] = [Math.min(...speeds) - margin, Math.max(...speeds) + margin];
  const [smallest, largest] = [Math.floor(Math.min(...sizes)), Math.ceil(Math.max(...sizes) + 0.3)];
  const xOf = (log: number): number => left + (width * (log - slowest)) / (fastest - slowest);
  const yOf = (tenths: number): number => top + (height * (largest - tenths)) / (largest - smallest);

  const parts = [text(left + width / 2, top + height + 36, axis, 'text-anchor="middle"')];
  for (const speed of ticks(slowest, fastest)) {
    const x = xOf(Math.log10(speed));
    parts.push(
      gridLine(x, top, x, top + height),
      text(x, top + height + 16, String(speed), 'text-anchor="middle"'),
    );
  }
  for (let tenths = smallest; tenths <= largest; tenths++) {
    parts.push(gridLine(left, yOf(tenths), left + width, yOf(tenths)));
    if (column === 0)
      parts.push(text(left - 6, yOf(tenths) + 4, (tenths / 10).toFixed(1), 'text-anchor="end"'));
  }
  for (const family of isJoined ? familiesOf(points) : []) {
    const corners = points.flatMap((point, i) =>
      point.family === family ? `${xOf(speeds[i]).toFixed(1)},${yOf(sizes[i]).toFixed(1)}` : [],
    );
    parts.push(`<polyline points="${corners.join(" ")}" fill="none" stroke="${COLOURS[family]}"/>`);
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

function row({ title, panels }: Row, index: number): string[] {
  const legend = familiesOf(panels[0].dots).map(
    (family) => `<tspan dx="14" fill="${COLOURS[family]}">● ${family}</tspan>`,
  );
  const heading = `<tspan font-weight="bold">${title}.</tspan> Size, times zstd -3. Lower and further right is better.`;
  return [
    `<g transform="translate(0 ${index * ROW_HEIGHT})">`,
    text(PANEL.left, 24, heading + legend.join(""), 'font-size="13"'),
    ...panels.flatMap(panel),
    "</g>",
  ];
}

export function drawChart(kinds: Row[]): string {
  const rows = kinds.map(row);
  const size = `${PANEL.left + 2 * (PANEL.width + PANEL.gap)} ${rows.length * ROW_HEIGHT}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size}" font-family="sans-serif" font-size="11">`,
    "<title>Size against speed</title>",
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...rows.flat(),
    "</svg>\n",
  ].join("\n");
}
