// `-x`: handing the selected members to their destination, and finding the content of hard links that lack their target.
import { outputLimitError } from "../../base/errors.js";
import { ArchiveError, type Entry } from "./archive-reader.js";
import { isLink, type Member, normalName } from "./member.js";
import type { OpenArchive } from "./open-archive.js";

export interface Destination {
  /** Throws if this member cannot be unpacked. The target of a hard link has been put before it. */
  put(entry: Entry): Promise<void>;
  /** Whether a failure of `put` rules out the other members too. */
  isFatal?(error: unknown): boolean;
}

/** Each member that has the content of some of `links`, by its offset, and those links. */
function findContents(members: Iterable<Member>, links: readonly Member[]): Map<number, Member[]> {
  const linkAt = new Map(links.map((link) => [link.offset, link]));
  const contents = new Map<number, Member[]>();
  /** For each name so far, where its content is. A link may lead to another, and a name may be used again. */
  const contentOf = new Map<string, number | undefined>();
  for (const { name, type, linkTarget, offset } of members) {
    const content = type === "hardlink" ? contentOf.get(normalName(linkTarget)) : offset;
    contentOf.set(normalName(name), type === "directory" ? undefined : content);
    const link = linkAt.get(offset);
    if (!link || content === undefined) continue;
    if (!contents.get(content)?.push(link)) contents.set(content, [link]);
  }
  return contents;
}

export async function extractMembers(
  archive: OpenArchive,
  destination: Destination,
  maxOutput = Infinity,
): Promise<void> {
  const { reader, selection, reporter } = archive;
  /** The names under which this run has made a file or a link. Only those are ever linked to. */
  const extracted = new Set<string>();
  let outputBytes = 0;

  async function put(entry: Entry): Promise<void> {
    const { name, size, type } = entry.member;
    if (type === "file") outputBytes += size;
    if (outputBytes > maxOutput) throw outputLimitError(maxOutput);
    await reporter.announce(name);
    try {
      await destination.put(entry);
      if (type === "file" || isLink(type)) extracted.add(normalName(name));
    } catch (error) {
      if (error instanceof ArchiveError || destination.isFatal?.(error)) throw error;
      extracted.delete(normalName(name));
      reporter.fail(name, error);
    }
  }

  const loneLinks: Member[] = [];
  for await (const entry of reader.entries((member) => selection.has(member))) {
    const { member } = entry;
    if (member.type === "hardlink" && !extracted.has(normalName(member.linkTarget))) loneLinks.push(member);
    else await put(entry);
  }
  archive.reportUnmatched();
  if (loneLinks.length === 0) return;

  const contents = findContents(reader.knownMembers(), loneLinks);
  const found = new Set([...contents.values()].flat());
  for (const link of loneLinks) {
    const cause = `is a hard link to ${link.linkTarget}, which`;
    if (!found.has(link)) reporter.fail(link.name, `${cause} is not a file in the archive`);
    else if (!reader.canRewind)
      reporter.fail(link.name, `${cause} was not extracted; extract that too, or name the archive as a file`);
  }
  if (!reader.canRewind || contents.size === 0) return;
  for await (const entry of reader.entries(({ offset }) => contents.has(offset))) {
    // The first link takes the content, and the others lead to the first.
    const [{ name: first }, ...others] = contents.get(entry.member.offset) ?? [];
    await put({ ...entry, member: { ...entry.member, name: first } });
    for (const link of others) {
      if (extracted.has(normalName(first)))
        await put({ ...entry, member: { ...entry.member, ...link, linkTarget: first } });
      else reporter.fail(link.name, `is a hard link to ${first}, which could not be extracted`);
    }
  }
}

/** Throws for a member whose content would be lost or wrong if it were treated as a plain file. */
export function refuseUnreadable({ type, size }: Member): void {
  if (type === "sparse") throw new Error("is a sparse file, which ans cannot unpack; use tar -I ans -xf");
  if (type === "other" && size > 0) throw new Error("has a type that ans cannot unpack; use tar -I ans -xf");
}
