import type * as TS from "typescript";
import { quote } from "../../transformer/diagnostics/suggest.js";
import type { PlanOf } from "../../project/compilers/compilation.js";
import { errorsIn, Failure } from "../../project/diagnostics.js";
import { formatDiff } from "../diff.js";
import { compiles, findSourceFile, type OpenProject, openProjects, type ProjectOption } from "../projects.js";
import { styled, type Terminal } from "../terminal.js";

/** The JavaScript is wanted even where the project leaves emitting to a bundler. */
const JAVASCRIPT_ONLY: TS.CompilerOptions = {
  noEmit: false,
  noEmitOnError: false,
  emitDeclarationOnly: false,
  suppressOutputPathCheck: true,
  inlineSourceMap: false,
  sourceMap: false,
};

export function show(typed: string, options: ProjectOption, terminal: Terminal): number {
  const projects = openProjects(options, terminal, { overrides: JAVASCRIPT_ONLY });
  const project = projects.find((one) => compiles(one, typed, terminal)) ?? projects[0];
  const fileName = findSourceFile(typed, project, terminal);
  const name = terminal.relative(fileName);
  const file = project.program.file(fileName)?.tree();
  if (!file || !project.model.files.some((compiled) => compiled.fileName === fileName)) {
    throw new Failure(`The build does not compile ${quote(name)} to JavaScript.`);
  }
  const errors = errorsIn(project.diagnostics);
  if (errors.length > 0) throw new Failure("Nothing is woven until these errors are fixed.", errors);

  terminal.progress(`Compiling ${name}`);
  const unwoven = emit(project, file, () => undefined);
  const woven = emit(project, file, project.weaver.planOf);
  const heading = [[styled("bold", `--- ${name}\tunwoven`)], [styled("bold", `+++ ${name}\twoven`)]];
  if (woven === unwoven) terminal.warn([`Weaving leaves ${name} as it is. 'aspect-weaver why ${name}' says why.`]);
  else terminal.print([...heading, ...formatDiff(unwoven, woven)]);
  return 0;
}

function emit({ compilation }: OpenProject, file: TS.SourceFile, planOf: PlanOf): string {
  return compilation.javaScriptOf([file], planOf).find(({ fileName }) => /\.[cm]?jsx?$/.test(fileName))?.text ?? "";
}
