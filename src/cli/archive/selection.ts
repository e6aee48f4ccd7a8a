// The members that the user has named. The name of a folder selects all that is in it.
import { type Member, normalName } from "./member.js";

export class Selection {
  /** Each name in its normal form, and as it was typed. */
  readonly #names: Map<string, string>;
  /** Only a beginning of one of these lengths can be a selected name, and most are ruled out by that. */
  readonly #lengths: Set<number>;
  readonly #matched = new Set<string>();

  /** With no names, every member is selected. */
  constructor(names: readonly string[]) {
    this.#names = new Map(names.map((name) => [normalName(name), name]));
    this.#lengths = new Set([...this.#names.keys()].map(({ length }) => length));
  }

  has(member: Member): boolean {
    if (this.#names.size === 0) return true;
    const name = normalName(member.name);
    let isSelected = false;
    for (const length of this.#lengths) {
      const isWholeParts = length === 0 || length === name.length || name[length] === "/";
      if (!isWholeParts || !this.#names.has(name.slice(0, length))) continue;
      this.#matched.add(name.slice(0, length));
      isSelected = true;
    }
    return isSelected;
  }

  /** Whether the member is named itself, and not just through its folder. */
  isNamed(member: Member): boolean {
    return this.#names.has(normalName(member.name));
  }

  /** The names that have selected no member so far. */
  unmatched(): string[] {
    return [...this.#names].filter(([name]) => !this.#matched.has(name)).map(([, typed]) => typed);
  }
}
