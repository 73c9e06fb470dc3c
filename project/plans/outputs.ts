// Carries out the plans of a project's files, in the language that the host wants.
import type * as TS from "typescript";
import { groupBy } from "../../transformer/collections.js";
import { lazy } from "../../transformer/memo.js";
import { VERSION } from "../../transformer/package-json.js";
import type { FilePlan } from "../../transformer/plan/plan.js";
import { javaScriptBeside } from "../../transformer/program/modules/modules.js";
import { contains, hasSyntaxErrors } from "../../transformer/syntax.js";
import type { Compilation, PlanOf } from "../compilers/compilation.js";
import { Failure, formatDiagnostics } from "../diagnostics.js";
import { hashOf, orElse, realPath } from "../files.js";
import { withMappings } from "../text/mappings.js";
import { weaveSource } from "../text/weave-source.js";
import type { Output } from "./plans.js";
import type { Target } from "./targets.js";

export class Outputs {
  constructor(
    private readonly compilation: Compilation,
    private readonly wanted: ReadonlySet<TS.SourceFile>,
    private readonly planOf: PlanOf,
    private readonly target: Target,
  ) {}

  /** Undefined where the host is to take the file as it is. `earlier` is given back if it still holds. */
  of(file: TS.SourceFile, earlier: Output | undefined): Output | undefined {
    const { compilation, target } = this;
    const plan = this.planOf(file.fileName);
    if (!this.wanted.has(file) || (!plan && !needsCompiling(file, target))) return undefined;
    if (target.language === "tree") return { code: "", mappings: "", key: this.#keyOf(file), format: "typescript" };
    refuseSyntaxErrors(compilation, file);
    if (this.#isCompiled(file)) return this.#compile(file);

    const key = this.#keyOf(file);
    if (earlier?.key === key) return earlier;
    const { ts, options } = compilation.program;
    const placed = plan && target.importsOutputs ? withSpecifiers(plan, (_, own) => javaScriptBeside(own)) : plan;
    const woven = weaveSource(ts, file, placed, { emitDecoratorMetadata: options.emitDecoratorMetadata });
    return { ...withMappings(woven), key, format: "typescript" };
  }

  #keyOf({ fileName, text }: TS.SourceFile): string {
    const { ts, options } = this.compilation.program;
    return hashOf(JSON.stringify([VERSION, ts.version, options.emitDecoratorMetadata, this.planOf(fileName)]) + text);
  }

  /** Whether the host gets JavaScript for it. */
  #isCompiled(file: TS.SourceFile): boolean {
    if (!this.planOf(file.fileName)) return needsCompiling(file, this.target);
    const { language } = this.target;
    return language === "javascript" || (language === "bundler" && hasHardDecorators(this.compilation, file));
  }

  /** Other files have a part in the result, through their constants and types. */
  #compile(file: TS.SourceFile): Output {
    const { program } = this.compilation;
    const emitted = this.#emitted().get(file.fileName) ?? this.compilation.javaScriptOf([file], this.planOf);
    const textOf = (isMap: boolean): string =>
      emitted.find(({ fileName }) => fileName.endsWith(".map") === isMap)?.text ?? "";
    const code = textOf(false).replace(/\/\/# sourceMappingURL=.*$/, "");
    const { mappings } = JSON.parse(textOf(true)) as { mappings: string };
    const plan = this.planOf(file.fileName);
    const isCommonJs = plan
      ? plan.format === "require"
      : program.emittedKindOf(file) === program.ts.ModuleKind.CommonJS;
    return { code, mappings, key: hashOf(code + mappings), format: isCommonJs ? "commonjs" : "module" };
  }

  /** All at once, since a native compiler makes a new program for each request. After a failure, each goes alone. */
  readonly #emitted = lazy(() => {
    const files = [...this.wanted].filter((file) => this.#isCompiled(file) && !hasSyntaxErrors(file));
    return groupBy(
      orElse(() => this.compilation.javaScriptOf(files, this.planOf), []),
      ({ source }) => source,
    );
  });
}

/** Rollup follows a link, and its TypeScript plugin then does not know the file. */
function needsCompiling({ fileName }: TS.SourceFile, { language, compilesAll }: Target): boolean {
  if (language !== "javascript" || !/\.(?:[cm]?ts|[jt]sx)$/.test(fileName)) return false;
  return !!compilesAll || realPath(fileName) !== fileName;
}

function hasHardDecorators({ program: { ts, options } }: Compilation, file: TS.SourceFile): boolean {
  return (!options.experimentalDecorators || !!options.emitDecoratorMetadata) && contains(file, ts.isDecorator);
}

/** The printer would write its best guess, and the host would never see the mistake. */
export function refuseSyntaxErrors(compilation: Compilation, file: TS.SourceFile): void {
  const mistakes = compilation.syntaxErrors(file);
  if (mistakes.length > 0) throw new Failure(formatDiagnostics(compilation.program.ts, mistakes, { pretty: false }));
}

/** The plan, with other specifiers for the files that it imports. */
export function withSpecifiers(plan: FilePlan, replace: (module: string, specifier: string) => string): FilePlan {
  const imports = Object.entries(plan.imports).map(([module, form]) => {
    const specifier = form.specifier.startsWith(".") ? replace(module, form.specifier) : form.specifier;
    return [module, { ...form, specifier }] as const;
  });
  return { ...plan, imports: Object.fromEntries(imports) };
}
