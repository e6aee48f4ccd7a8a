/** Set by the scripts in bin/ other than ans.js, which they then load. */
declare const ansProgram: "anscat" | "ansgrep" | undefined;

/** Which of the package's programs is running. */
export const PROGRAM = typeof ansProgram === "string" ? ansProgram : "ans";
