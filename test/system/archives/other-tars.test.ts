// Archives beside GNU tar, bsdtar and Python's tarfile, in both directions.
import { readFileSync } from "node:fs";
import { describe, expect } from "vitest";
import { writeIndex } from "../../cli/index-layout.js";
import { letters, MIB, noise, test } from "../../cli/sandbox.js";
import { describeTree, plantTree, splitArchive } from "./trees.js";

const UTF8 = "export LC_ALL=C.UTF-8";

test("tar may stop reading early", ({ box }) => {
  box.write("a", "first\n");
  box.write("b", noise(8 * MIB));
  expect(box.ok("tar -c a b | ans -1 > t.ans; tar -I ans --occurrence -xOf t.ans a")).toBe("first\n");
});

test.for([
  "tar -I ans -xpf d.tar.ans -C out",
  "ans -dc d.tar.ans | tar -b 256 -xpC out",
  "ans -d d.tar.ans; bsdtar -xpf d.tar -C out",
  `${UTF8}; ans -d d.tar.ans; bsdtar -xpf d.tar -C out`,
  `${UTF8}; ans -d d.tar.ans; python3 -W ignore -c 'import tarfile; tarfile.TarFile.extraction_filter = staticmethod(lambda member, path: member); tarfile.open("d.tar").extractall("out")'`,
])("an archive is unpacked without complaint by: %s", (script, { box }) => {
  plantTree(box);
  box.ok(`ans -a d; mkdir out; ${script}`);
  // Python does not set the times of symlinks.
  const describe = (folder: string) =>
    describeTree(box, folder).map((line) =>
      script.includes("python") ? line.replace(/ \d+ -> /, " -> ") : line,
    );
  expect(describe("out/d")).toEqual(describe("d"));
});

test("tar does not mind an index that is longer than a pipe holds", ({ box }) => {
  for (let file = 0; file < 1500; file++) box.write(`d/${file}${"n".repeat(200)}`, "");
  expect(box.ok("ans -a d; tar -I ans -tf d.tar.ans | wc -l")).toBe("1501\n");
  expect(splitArchive(box, "d.tar.ans").index.length).toBeGreaterThan(300_000);
});

test("the index says what Python finds in the tar", ({ box }) => {
  plantTree(box);
  box.ok("touch -d 1960-01-01 d/sub/0; mkfifo d/pipe; ans -a d; ans -d d.tar.ans");
  const script = `import json, tarfile
print(json.dumps([[m.type.decode(), (m.offset_data - m.offset) // 512, m.mode, m.mtime, m.size, m.name + "/" * m.isdir(), m.linkname] for m in tarfile.open("d.tar", encoding="latin1")]))`;
  const rows = JSON.parse(box.ok(`python3 -c '${script}'`)).map(
    ([type, headerBlocks, mode, mtime, size, name, target]) => ({
      ...{ type, headerBlocks, mode, mtime, size, name: Buffer.from(name, "latin1") },
      linkTarget: target ? Buffer.from(target, "latin1") : undefined,
    }),
  );
  const { tar, index } = splitArchive(box, "d.tar.ans");
  expect(rows.length).toBeGreaterThan(30);
  expect(index).toEqual(writeIndex(rows, tar.length));
});

describe("--index", () => {
  test.for([
    "tar --format=gnu -cf d.tar d",
    "tar --format=posix -cf d.tar ./d",
    "tar -b 1 --listed-incremental=list -cf d.tar d",
    "bsdtar --format=pax -cf d.tar d 2> /dev/null",
    `python3 -c 'import tarfile; t = tarfile.open("d.tar", "w", pax_headers={"comment": "global"}); t.add("d"); t.close()'`,
  ])("keeps the bytes of, and unpacks, the tar from: %s", (script, { box }) => {
    plantTree(box);
    box.ok(`${UTF8}; ${script}; ans --index --verify d.tar; cat d.tar | ans --index | cmp - d.tar.ans`);
    expect(splitArchive(box, "d.tar.ans").tar.equals(readFileSync(box.path("d.tar")))).toBe(true);
    box.ok("ans -x d.tar.ans --output-dir all; ans -x d.tar.ans d --output-dir named");
    expect(describeTree(box, "all/d")).toEqual(describeTree(box, "d"));
    expect(describeTree(box, "named/d")).toEqual(describeTree(box, "d"));
  });

  test.for(["--format=gnu", "--format=posix", "--format=posix --sparse-version=0.1"])(
    "finds what follows a sparse file (%s), and leaves that to tar",
    (format, { box }) => {
      box.write("z", "after\n");
      box.ok(`for i in $(seq 40); do echo $i | dd of=holes bs=64K seek=$i conv=notrunc status=none; done
      tar -I 'ans --index' -S ${format} -cf t.ans holes z; mkdir out; tar -I 'ans --index' -xf t.ans -C out; cmp holes out/holes`);
      expect(box.ok("ans --members -v t.ans")).toMatch(/^S.* holes\n-.* z\n$/);
      expect(box.ok("ans -xc t.ans z")).toBe("after\n");
      box.fails("ans -x t.ans --output-dir ours", "holes: is a sparse file");
      expect(box.names("ours")).toEqual(["z"]);
    },
  );

  test("says that ACLs are not restored", ({ box }) => {
    box.write("a");
    box.ok("tar --format=posix --pax-option='SCHILY.acl.access:=user::rw-' -c a | ans --index > t.ans");
    expect(box.run("ans -x t.ans --output-dir out")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching("a: ACLs and extended attributes are not restored"),
    });
  });

  test("replaces an earlier index, ends a tar that has no end, and keeps other data", ({ box }) => {
    box.write("d/a");
    box.ok("ans -a d; ans -dc d.tar.ans | ans --index | cmp - d.tar.ans");
    const { tar } = splitArchive(box, "d.tar.ans");
    box.write("endless", tar.subarray(0, -1024));
    box.ok("ans --index -c endless 2>message | cmp - d.tar.ans");
    expect(box.read("message")).toContain("lacks its closing zeros");
    box.write("signed", Buffer.concat([tar, Buffer.from("signature")]));
    expect(box.run("ans --index signed")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching("other data follows"),
    });
    box.ok(`anscat signed.ans | cmp -n ${tar.length + 9} - signed; ans -xc signed.ans d/a | cmp - d/a`);
  });

  test("takes a tar with no members", ({ box }) => {
    expect(
      box.ok(
        "tar -cT /dev/null | ans --index > t.ans; ans --members t.ans; ans -x t.ans; tar -I ans -tf t.ans",
      ),
    ).toBe("");
  });

  test("takes a tar that has only a global header", ({ box }) => {
    box.ok(`python3 -c 'import tarfile; tarfile.open("t", "w", pax_headers={"comment": "only"}).close()'`);
    expect(box.run("ans --index t")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching("gets no index"),
    });
    expect(box.ok("anscat t.ans | cmp - t; ans --members t.ans; ans --members < t.ans")).toBe("");
  });

  test("refuses what is not a whole tar, and leaves no file", ({ box }) => {
    box.write("a", letters(5000));
    box.ok("tar -c a a > t; head -c 3000 t > cut; (head -c 5632 t; cat a) > bad; gzip t; : > empty");
    box.fails("ans --index a", "a: is not a tar archive");
    box.fails("ans --index empty", "empty: is not a tar archive");
    box.fails("ans --index cut", "cut: the tar is cut short at byte 3000");
    box.fails("ans --index bad", "bad: the tar has a damaged header at byte 5632");
    box.fails("ans --index t.gz", "is compressed with gzip; add --convert");
    expect(box.names()).toEqual(["a", "bad", "cut", "empty", "t.gz"]);
  });

  test("goes with --convert, and with -r", ({ box }) => {
    box.write("d/a");
    box.ok(
      "tar -cf d/t.tar d/a; ans --index -r d; xz -c d/t.tar > t.txz; ans --convert --index t.txz; cmp t.tar.ans d/t.tar.ans",
    );
    expect(box.names("d")).toEqual(["a", "t.tar", "t.tar.ans"]);
  });
});
