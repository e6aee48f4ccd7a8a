export { ransBuildEncoder, ransEncode } from "./rans-encoder";
export { standardBuildEncoder, standardEncode, standardEncodeDividing } from "./rans-standard";
export { shuffle } from "./shuffles";
export { beginWriting, configure, finishWriting, usePairs } from "./stream";
export { tansBuildEncoder, tansEncode } from "./tans-encoder";
export { escapesFrom, escapesStart } from "./tans-tabulated";
