// The branch filters. Each makes the targets of some instructions absolute.
// TypeScript and AssemblyScript both read this file.

export const NO_FILTER = 0;
export const X86_CALLS = 1;
/** Calls, and operands that are relative to the instruction pointer. */
export const X86_OPERANDS = 3;
/** The first of four: one for each position, from 0 to 3, at which the first instruction may start. */
export const ARM64 = 4;
export const FILTERS = 8;
