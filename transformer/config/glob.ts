import path from "node:path";
import { Minimatch } from "minimatch";
import { memoize } from "../memo.js";

/** Tests absolute paths against a glob that starts from `folder`. As in a tsconfig, a folder stands for all in it. */
export function compileGlob(glob: string, folder: string): (fileName: string) => boolean {
  const pattern = path.posix.normalize(glob.replaceAll("\\", "/")).replace(/\/$/, "");
  const [, up = "", rest = ""] = /^((?:\.\.\/)*)(.*)$/s.exec(pattern.normalize()) ?? [];
  const base = path.isAbsolute(pattern) ? undefined : path.resolve(folder, up);
  const matchers = (rest === "." ? ["**"] : [rest, `${rest}/**`]).map(
    (text) => new Minimatch(text, { dot: true, nocomment: true, nonegate: true }),
  );
  return memoize((fileName) => {
    const relative = (base ? path.relative(base, fileName) : fileName).replaceAll("\\", "/").normalize();
    // `**` does not match `..`, yet a config in a subfolder means every file by it.
    const subject = rest.startsWith("**") ? relative.replace(/^(\.\.\/)+/, "") : relative;
    return matchers.some((matcher) => matcher.match(subject));
  });
}
