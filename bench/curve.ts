// Our size over the size that zstd reaches in the same time, with as many threads:
// npm run bench:curve -- FILE... [--write]
// Needs zstd. The files should be large enough for Node's start not to matter.
import { statSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { type Dot, drawChart, type Row } from "./chart.js";
import { geometricMean, ratio } from "./figures.js";
import { table } from "./markdown.js";
import { temporaryDirectory } from "./peers.js";
import { machine, operands, publish, writing } from "./publish.js";
import { ANS, bestSeconds, toFile, ZSTD } from "./trials.js";

const ROUNDS = 5;
const THREADS = [1, 2];
const OURS = [2, 3, 4, 5, 6];
const THEIRS = [1, 3, 5, 7, 9, 12];

/** Both curves, each fastest level first. Sizes are ratios to that of zstd -3. */
interface Curves {
  ours: Dot[];
  theirs: Dot[];
}

function measure(path: string, threads: number): Curves {
  console.error(`measuring ${basename(path)} with -T${threads}`);
  const trialsOf = (command: string[], levels: number[], suffix: string) =>
    levels.map((level) => toFile("", [...command, `-${level}`, `-T${threads}`, path], `${level}.${suffix}`));
  const trials = [...trialsOf(ANS, OURS, "ans"), ...trialsOf(ZSTD, THEIRS, "zst")];
  const dots = bestSeconds(trials, ROUNDS).map((seconds, i): Dot => {
    const isOurs = i < OURS.length;
    return {
      name: isOurs ? `-${OURS[i]}` : `-${THEIRS[i - OURS.length]}`,
      family: isOurs ? "ans" : "zstd",
      size: statSync(trials[i].output).size / statSync("3.zst").size,
      speed: statSync(path).size / 1e6 / seconds,
    };
  });
  return { ours: dots.slice(0, OURS.length), theirs: dots.slice(OURS.length) };
}

/** The size on a curve at some speed, by straight lines in log time. Beyond its ends, the nearest level's. */
function sizeAt(curve: Dot[], speed: number): number {
  const next = curve.findIndex((dot) => dot.speed <= speed);
  if (next <= 0) return curve[next === 0 ? 0 : curve.length - 1].size;
  const [fast, slow] = [curve[next - 1], curve[next]];
  const share = Math.log(fast.speed / speed) / Math.log(fast.speed / slow.speed);
  return fast.size + share * (slow.size - fast.size);
}

function levelRow(files: Curves[], level: number, threads: number): string[] {
  const dots = files.map(({ ours }) => ours[OURS.indexOf(level)]);
  const ratios = dots.map(({ size, speed }, i) => size / sizeAt(files[i].theirs, speed));
  const cells = dots.map(
    ({ size, speed }, i) => `${ratio(ratios[i], 3)} (${ratio(size)}, ${speed.toFixed(0)})`,
  );
  return [`\`-${level} -T${threads}\``, ...cells, `**${ratio(geometricMean(ratios), 3)}**`];
}

const paths = operands("bench:curve -- FILE...").map((path) => resolve(path));
process.chdir(temporaryDirectory());
const byThreads = THREADS.map((threads) => paths.map((path) => measure(path, threads)));
const names = paths.map((path) => `${basename(path)}, ${(statSync(path).size / 1e6).toFixed(0)} MB`);
const rows = OURS.flatMap((level) => THREADS.map((threads, i) => levelRow(byThreads[i], level, threads)));
publish("curve", `${machine}.\n\n${table(1, ["", ...names, "mean"], rows)}`);

const chart = names.map(
  (title, file): Row => ({
    title,
    panels: THREADS.map((threads, i) => ({
      axis: `compressing with ${threads === 1 ? "one thread" : `${threads} threads`}, MB/s`,
      dots: [...byThreads[i][file].ours, ...byThreads[i][file].theirs],
      isJoined: true,
    })),
  }),
);
if (writing) writeFileSync(new URL("../docs/curve.svg", import.meta.url), drawChart(chart));
