export { moveBranches } from "./branches";
