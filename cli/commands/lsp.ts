/** The server and its libraries are loaded for this command alone. */
export function lsp(): number {
  void import("../lsp/server.js").then(({ serve }) => serve());
  return 0;
}
