// Entropy coding with the caller's own models. See docs/symbols.md.
export { AnsError, type AnsErrorCode } from "../../base/errors.js";
export { decode } from "./decode.js";
export { encode } from "./encode.js";
export { Model, type ModelOptions } from "./model.js";
export { normalize } from "./normalize.js";
export { Stack } from "./stack.js";
