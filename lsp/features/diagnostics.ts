// The problems of all projects as diagnostics and quick fixes.
import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  DiagnosticSeverity,
  type PublishDiagnosticsParams,
  type Range,
} from "vscode-languageserver";
import { groupBy } from "../../transformer/collections.js";
import { printable } from "../../transformer/diagnostics/printable.js";
import { type Documents, type Locate, type OpenFile, touch } from "../documents.js";
import type { EditorProblem } from "../plans/outline.js";
import type { WatchedProject } from "../plans/watched-project.js";

interface Located {
  readonly uri: string;
  readonly diagnostic: Diagnostic;
  readonly problem: EditorProblem;
}

/** Each once, however many projects have it. What has no place is shown at the top of the tsconfig. */
function locateAll(projects: readonly WatchedProject[], locate: Locate): Located[] {
  const all = projects.flatMap(({ paths, problems }) =>
    problems.map((problem): Located => {
      const { place, code, message } = problem;
      const { uri, range } = locate(place ?? { source: { fileName: paths.tsconfig, text: "" }, start: 0, length: 0 });
      const severity = problem.severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
      return {
        uri,
        problem,
        diagnostic: { range, severity, code, source: "aspect-weaver", message: printable(message) },
      };
    }),
  );
  return [...new Map(all.map((one) => [JSON.stringify([one.uri, one.diagnostic]), one])).values()];
}

export class Publisher {
  /** By URI, as JSON. */
  #published = new Map<string, string>();

  constructor(private readonly send: (params: PublishDiagnosticsParams) => void) {}

  /** Sends what has changed. The `checked` documents hear in any case, so that a client knows that they are clean. */
  publish(projects: readonly WatchedProject[], checked: readonly OpenFile[], locate: Locate): void {
    const byUri = groupBy(locateAll(projects, locate), ({ uri }) => uri);
    const checkedUris = checked.map(({ document }) => document.uri);
    const before = this.#published;
    this.#published = new Map();
    for (const uri of new Set([...before.keys(), ...byUri.keys(), ...checkedUris])) {
      const diagnostics = (byUri.get(uri) ?? []).map(({ diagnostic }) => diagnostic);
      const json = JSON.stringify(diagnostics);
      if (diagnostics.length > 0) this.#published.set(uri, json);
      if (checkedUris.includes(uri) || json !== before.get(uri)) this.send({ uri, diagnostics });
    }
  }
}

/** A fix is offered only while the text that it would replace is still what was misspelt. */
export function quickFixes(
  projects: readonly WatchedProject[],
  { document }: OpenFile,
  range: Range,
  documents: Documents,
): CodeAction[] {
  const locate = documents.locator();
  return locateAll(projects, locate).flatMap(({ uri, diagnostic, problem: { fix } }) => {
    if (!fix || uri !== document.uri || !touch(range, diagnostic.range)) return [];
    const { source, start, length } = fix.place;
    const [target, misspelt] = [locate(fix.place), source.text.slice(start, start + length)];
    if ((documents.get(target.uri)?.document.getText(target.range) ?? misspelt) !== misspelt) return [];
    return {
      title: `Change to '${printable(fix.text)}'`,
      kind: CodeActionKind.QuickFix,
      isPreferred: true,
      diagnostics: [diagnostic],
      edit: { changes: { [target.uri]: [{ range: target.range, newText: fix.text }] } },
    };
  });
}
