export { Attempt } from "./calls.js";
