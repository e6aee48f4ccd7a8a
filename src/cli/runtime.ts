const { node, bun, deno } = process.versions;

/** The major version of Node. Bun and Deno claim one too, but have none here. */
export const NODE_RELEASE: number | undefined = bun || deno ? undefined : Number.parseInt(node, 10);
