import type { Compiler } from "../../transformer/compiler.js";
import type { Inputs } from "../workspace/inputs.js";
import { classicSession } from "./classic.js";
import type { Session } from "./compilation.js";
import type { NativeCompiler } from "./find.js";
import { NativeSession } from "./native.js";

/** `inputs` learns what a native compiler reads. A classic one reads through the host that it is given. */
export function openSession({ ts, native }: { ts: Compiler; native?: NativeCompiler }, inputs?: Inputs): Session {
  return native ? new NativeSession(ts, native.modules(), inputs) : classicSession(ts);
}
