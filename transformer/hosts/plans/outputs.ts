// Carries out one file's plan, in the language that the host wants.
import type * as TS from "typescript";
import { type Compiler, internals } from "../../compiler.js";
import type { FilePlan } from "../../plan/plan.js";
import { javaScriptBeside } from "../../program/modules/modules.js";
import { contains } from "../../syntax.js";
import { VERSION, weaveOnce } from "../../weaver.js";
import { BuildFailure, formatDiagnostics } from "../diagnostics.js";
import { weaveSource } from "../text/weave-source.js";
import { hashOf, realPath } from "../workspace/inputs.js";
import type { Output } from "./plans.js";
import type { Target } from "./targets.js";

export interface OutputRequest {
  readonly ts: Compiler;
  readonly program: TS.Program;
  readonly file: TS.SourceFile;
  readonly plan: FilePlan | undefined;
}

/** Undefined where the host is to take the file as it is. `earlier` is given back if it still holds. */
export function outputOf(request: OutputRequest, target: Target, earlier: Output | undefined): Output | undefined {
  const { ts, program, file, plan } = request;
  if (!plan && !needsCompiling(file, target)) return undefined;
  if (target.language === "tree") return { code: "", mappings: "", key: keyOf(request), format: "typescript" };
  refuseSyntaxErrors(request);
  if (target.language === "javascript" || (target.language === "bundler" && hasHardDecorators(request)))
    return compile(request);

  const { emitDecoratorMetadata } = program.getCompilerOptions();
  const key = keyOf(request);
  if (earlier?.key === key) return earlier;
  const placed = plan && target.importsOutputs ? withSpecifiers(plan, (_, own) => javaScriptBeside(own)) : plan;
  return { ...weaveSource(ts, file, placed, { emitDecoratorMetadata }), key, format: "typescript" };
}

/** Rollup follows a link, and its TypeScript plugin then does not know the file. */
function needsCompiling({ fileName }: TS.SourceFile, { language, compilesAll }: Target): boolean {
  if (language !== "javascript" || !/\.(?:[cm]?ts|[jt]sx)$/.test(fileName)) return false;
  return !!compilesAll || realPath(fileName) !== fileName;
}

function keyOf({ ts, program, file, plan }: OutputRequest): string {
  const { emitDecoratorMetadata } = program.getCompilerOptions();
  return hashOf(JSON.stringify([VERSION, ts.version, emitDecoratorMetadata, plan, file.text]));
}

/** The printer would write its best guess, and the host would never see the mistake. */
export function refuseSyntaxErrors({ ts, program, file }: Omit<OutputRequest, "plan">): void {
  const mistakes = program.getSyntacticDiagnostics(file);
  if (mistakes.length > 0) throw new BuildFailure(formatDiagnostics(ts, mistakes, { pretty: false }));
}

/** The plan, with other specifiers for the files that it imports. */
export function withSpecifiers(plan: FilePlan, replace: (module: string, specifier: string) => string): FilePlan {
  const imports = Object.entries(plan.imports).map(([module, form]) => {
    const specifier = form.specifier.startsWith(".") ? replace(module, form.specifier) : form.specifier;
    return [module, { ...form, specifier }] as const;
  });
  return { ...plan, imports: Object.fromEntries(imports) };
}

function hasHardDecorators({ ts, program, file }: OutputRequest): boolean {
  const { experimentalDecorators, emitDecoratorMetadata } = program.getCompilerOptions();
  return (!experimentalDecorators || !!emitDecoratorMetadata) && contains(file, ts.isDecorator);
}

/** Other files have a part in the result, through their constants and types. */
function compile(request: OutputRequest): Output {
  const { ts, program, file, plan } = request;
  const written = { code: "", map: "" };
  const write: TS.WriteFileCallback = (name, text) => (written[name.endsWith(".map") ? "map" : "code"] = text);
  program.emit(file, write, undefined, false, { before: [weaveOnce(ts, () => plan)] });
  const code = written.code.replace(/\/\/# sourceMappingURL=.*$/, "");
  const { mappings } = JSON.parse(written.map) as { mappings: string };
  return { code, mappings, key: hashOf(code + mappings), format: isCommonJs(request) ? "commonjs" : "module" };
}

function isCommonJs({ ts, program, file, plan }: OutputRequest): boolean {
  if (plan) return plan.format === "require";
  const { getEmitModuleFormatOfFile } = program as { getEmitModuleFormatOfFile?(file: TS.SourceFile): TS.ModuleKind };
  const kind = getEmitModuleFormatOfFile?.(file) ?? internals(ts).getEmitModuleKind(program.getCompilerOptions());
  return kind === ts.ModuleKind.CommonJS;
}
