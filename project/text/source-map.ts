/** Code that was made from one file. */
export interface MappedCode {
  readonly code: string;
  /** Of its source map. */
  readonly mappings: string;
}

export interface SourceMap {
  readonly version: 3;
  readonly names: string[];
  readonly mappings: string;
  readonly sources: string[];
  readonly sourcesContent: string[];
}

export function sourceMapOf({ mappings }: MappedCode, source: string, text: string): SourceMap {
  return { version: 3, names: [], mappings, sources: [source], sourcesContent: [text] };
}

export function withInlineMap({ code, map }: { readonly code: string; readonly map: SourceMap }): string {
  return withMapAt(code, `data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString("base64")}`);
}

export function withMapAt(code: string, url: string): string {
  // In two parts, so that no tool takes it for this file's own.
  return `${code}//# sourceMapping${"URL"}=${url}\n`;
}
