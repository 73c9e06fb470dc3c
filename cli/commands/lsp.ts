import { serve } from "../../lsp/server.js";

export function lsp(): number {
  serve();
  return 0;
}
