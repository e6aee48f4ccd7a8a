import { describe, expect, it, vi } from "vitest";
import { cgroupAllowance, hasSpaceFor } from "../../src/node/limits.js";

const MiB = 2 ** 20;
const GiB = 2 ** 30;
const reading = (files) => (path) => files[path] ?? "";

describe("a cgroup's allowance", () => {
  const version2 = "30 23 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

  it("is the tightest on the way up, in version 2", () => {
    const files = {
      "/proc/self/cgroup": "0::/batch/job\n",
      "/proc/self/mountinfo": version2,
      "/cg/batch/cpu.max": "250000 100000\n",
      "/cg/batch/memory.max": "4294967296\n",
      "/cg/batch/job/cpu.max": "max 100000\n",
      "/cg/batch/job/memory.max": "max\n",
      "/cg/batch/job/memory.high": "1073741824\n",
      "/cg/other/cpu.max": "1000 100000\n",
    };
    expect(cgroupAllowance(reading(files))).toEqual({ processors: 3, memory: GiB });
  });

  it("is found in version 1, where a container sees only its own part of each tree", () => {
    const files = {
      "/proc/self/cgroup": "5:cpuset:/\n4:memory:/docker/abc/inner\n3:cpu,cpuacct:/docker/abc\n0::/\n",
      "/proc/self/mountinfo": [
        "31 23 0:27 / /cg/cpuset ro - cgroup cgroup rw,cpuset",
        "32 23 0:28 /docker/abc /cg/cpu,cpuacct ro master:9 - cgroup cgroup rw,cpu,cpuacct",
        "33 23 0:29 /docker/abc /cg/memory ro - cgroup cgroup rw,memory",
      ].join("\n"),
      "/cg/cpu,cpuacct/cpu.cfs_quota_us": "25000\n",
      "/cg/cpu,cpuacct/cpu.cfs_period_us": "50000\n",
      "/cg/memory/memory.limit_in_bytes": "9223372036854771712\n",
      "/cg/memory/inner/memory.limit_in_bytes": "268435456\n",
    };
    expect(cgroupAllowance(reading(files))).toEqual({ processors: 1, memory: 256 * MiB });
  });

  it("is found under a mount point with a space in its name", () => {
    const files = {
      "/proc/self/cgroup": "0::/my job\n",
      "/proc/self/mountinfo": "30 23 0:26 /my\\040job /c\\040g rw - cgroup2 cgroup2 rw\n",
      "/c g/cpu.max": "100000 100000\n",
    };
    expect(cgroupAllowance(reading(files)).processors).toBe(1);
  });

  it.each([
    ["without cgroups", {}],
    [
      "with a quota of -1",
      {
        "/proc/self/cgroup": "1:cpu:/\n",
        "/proc/self/mountinfo": "32 23 0:28 / /cg rw - cgroup cgroup rw,cpu\n",
        "/cg/cpu.cfs_quota_us": "-1\n",
        "/cg/cpu.cfs_period_us": "100000\n",
      },
    ],
  ])("has no limit %s", (_, files) => {
    expect(cgroupAllowance(reading(files))).toEqual({ processors: Infinity, memory: Infinity });
  });
});

describe("room for workers", () => {
  const process = (space, data, used) =>
    reading({
      "/proc/self/limits": `Max data size   ${data}  unlimited  bytes\nMax address space  ${space}  unlimited  bytes\n`,
      "/proc/self/status": `VmSize:\t${used / 1024} kB\nVmData:\t  300000 kB\n`,
    });

  it.each([
    [12 * GiB, "unlimited", 11 * GiB, 0],
    [16 * GiB, "unlimited", 11 * GiB, 0],
    [24 * GiB, "unlimited", 11 * GiB, 1],
    [24 * GiB, "unlimited", 9 * GiB, 1],
    [2 * GiB, "unlimited", GiB, 0],
    [4 * GiB, "unlimited", GiB, 3],
    ["unlimited", GiB, 11 * GiB, 0],
  ])("with %s of address space and %s of data, %d used, is for %d", (space, data, used, most) => {
    const reserve = vi.fn();
    const fitting = [1, 2, 3, 4].filter((count) => hasSpaceFor(count, reserve, process(space, data, used)));
    expect(fitting).toHaveLength(most);
    expect(reserve).toHaveBeenCalled();
  });

  it("needs no reservation where there is no limit", () => {
    const reserve = vi.fn();
    expect(hasSpaceFor(200, reserve, process("unlimited", "unlimited", GiB))).toBe(true);
    expect(reserve).not.toHaveBeenCalled();
  });
});
