export { fieldsChecked, findMessages, parseMessages } from "./protobuf";
export { findPage, parsePages } from "./sqlite";
export { beginValues, fieldCount, noteValue, valuesEnd } from "./values";
