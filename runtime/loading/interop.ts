/**
 * `module.exports`, if an ES module's import turns out to be CommonJS. Node finds only some of such a module's names,
 * and gives them all under `default`.
 */
export function commonJsExports(namespace: Record<string, unknown>): object {
  const whole = namespace.default as Record<string, unknown> | null | undefined;
  if (typeof whole !== "object" || whole === null) return namespace;
  const isCopied = (name: string): boolean =>
    ["default", "module.exports"].includes(name) || namespace[name] === whole[name];
  return Object.keys(namespace).every(isCopied) ? whole : namespace;
}
