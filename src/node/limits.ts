// What the system lets this process use. Node 20 knows nothing of a cgroup's share of the processors, and V8 aborts
// the whole process if a new thread finds no address space. Only Linux tells; elsewhere no limit is found.
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

/** Gives a file's text, which is empty if the file is missing or forbidden. */
export type ReadText = (path: string) => string;

function readText(path: string): string {
  // Deno would stop to ask the user for permission.
  if (process.versions.deno) return "";
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

const MiB = 2 ** 20;
const GiB = 2 ** 30;

/** No limit is spelled "max", "unlimited" or "-1", or by leaving the file out. */
function limitOf(text: string | number | undefined): number {
  return Number(text) > 0 ? Number(text) : Infinity;
}

/** The value of a line such as "VmSize: 1234 kB". */
function bytesIn(text: string, name: string): number {
  return 1024 * Number(new RegExp(`^${name}:\\s+(\\d+)`, "m").exec(text)?.[1]);
}

/** The kernel writes white space and backslashes in octal. */
function unescapeMount(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));
}

/** The folders of the cgroups that limit `controller` for this process: its own, and each one above. */
function cgroupFolders(controller: string, read: ReadText): string[] {
  const groups = Array.from(read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(.*)$/gm));
  const mounts = read("/proc/self/mountinfo").matchAll(/^(?:\S+ ){3}(\S+) (\S+) .*- (cgroup2?) \S+ (\S+)$/gm);
  return Array.from(mounts).flatMap((fields) => {
    const [, root, mountPoint, type, options] = fields.map(unescapeMount);
    // Version 1 has a tree for each controller, and version 2 a single one with no name.
    const tree = type === "cgroup" ? controller : "";
    const group = groups.find(([, controllers]) => controllers.split(",").includes(tree));
    if (!group || (tree && !options.split(",").includes(tree))) return [];
    const names = posix.relative(root, group[2]).split("/").filter(Boolean);
    const below = names.includes("..") ? [] : names;
    return [mountPoint, ...below.map((_, depth) => posix.join(mountPoint, ...below.slice(0, depth + 1)))];
  });
}

export interface Allowance {
  processors: number;
  memory: number;
}

export function cgroupAllowance(read: ReadText): Allowance {
  const shares = cgroupFolders("cpu", read).map((folder) => {
    const [quota, period] = read(`${folder}/cpu.max`).split(" ");
    const time = limitOf(quota || read(`${folder}/cpu.cfs_quota_us`));
    return time / (Number(period || read(`${folder}/cpu.cfs_period_us`)) || 1);
  });
  const sizes = cgroupFolders("memory", read).flatMap((folder) =>
    ["max", "high", "limit_in_bytes"].map((name) => limitOf(read(`${folder}/memory.${name}`))),
  );
  return { processors: Math.ceil(Math.min(...shares)), memory: Math.min(...sizes) };
}

/** Node itself, before any coding. */
const BASE_MEMORY = 64 * MiB;
let allowance: Allowance | undefined;

/** One thread for each processor that the process may use, as far as its memory goes. */
export function defaultThreads(memoryEach: number): number {
  if (!allowance) {
    const { processors, memory } = cgroupAllowance(readText);
    allowance = {
      processors: Math.min(processors, availableParallelism()),
      memory: Math.min(memory, limitOf(bytesIn(readText("/proc/meminfo"), "MemTotal"))),
    };
  }
  const affordable = Math.floor((allowance.memory - BASE_MEMORY) / memoryEach);
  return Math.max(1, Math.min(allowance.processors, affordable));
}

/** A soft limit of `ulimit`, by its name in /proc: "open files". */
export function resourceLimit(name: string, read: ReadText = readText): number {
  return limitOf(new RegExp(`^Max ${name} +(\\S+)`, "m").exec(read("/proc/self/limits"))?.[1]);
}

/** A thread's stack, heap, code range, arenas of malloc and kernel memory; and as much again is left for growth. */
const THREAD_SPACE = 640 * MiB;
/** What V8 reserves around a WebAssembly memory, by its version, unless the trap handler is off. */
const GUARD_SPACE = { least: 8 * GiB, most: 10 * GiB };

/**
 * Whether `ulimit -v` and `ulimit -d` leave room for `count` more workers. The calling thread's kernel memory
 * comes first, and `reserveOwn` sees to that.
 */
export function hasSpaceFor(count: number, reserveOwn: () => void, read: ReadText = readText): boolean {
  const [space, data] = ["address space", "data size"].map((name) => resourceLimit(name, read));
  if (space === Infinity && data === Infinity) return true;
  reserveOwn();
  const status = read("/proc/self/status");
  const [spaceUsed, dataUsed] = [bytesIn(status, "VmSize"), bytesIn(status, "VmData")];
  const needed = (count + 1) * THREAD_SPACE;
  const guards = spaceUsed > GUARD_SPACE.least ? count * GUARD_SPACE.most : 0;
  return spaceUsed + needed + guards <= space && dataUsed + needed <= data;
}
