// Below ES2017 the compiler moves an async body into a generator. It passes `arguments` on only if the source used it,
// so woven code would find it empty. The weaver mends that in print, when the compiler's own work is done:
//
//     function save(order) { var arguments$ = arguments; return __awaiter(..., function* () { arguments$[0] }); }
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { memoizeWeakly } from "../../memo.js";
import { directivesOf } from "../../syntax.js";
import type { FileScope } from "../file/file-scope.js";
import { updateFunction } from "./update-function.js";

interface Use {
  readonly written: TS.Identifier;
  readonly alias: TS.Identifier;
}

/** By where the body starts, which is all that every translation of a function keeps. */
const usesIn = memoizeWeakly((_: TS.TransformationContext) => new Map<number, Use>());

/** `arguments`, for use in the body of this async function. */
export function asyncArguments(scope: FileScope, body: TS.Node): TS.Identifier {
  const use = { written: scope.js.id("arguments"), alias: scope.local("arguments") };
  usesIn(scope.context).set(body.pos, use);
  return use.written;
}

/** The compiler takes such a hook only while its transformers are being set up. */
export function forwardAsyncArguments(ts: Compiler, context: TS.TransformationContext): void {
  const { factory } = context;
  if ((context.getCompilerOptions().target ?? ts.ScriptTarget.ES5) >= ts.ScriptTarget.ES2017) return;
  const { Identifier, FunctionDeclaration, FunctionExpression, MethodDeclaration } = ts.SyntaxKind;
  for (const kind of [Identifier, FunctionDeclaration, FunctionExpression, MethodDeclaration])
    context.enableSubstitution(kind);

  const aliases = new Map<TS.Node, TS.Identifier>();
  const declareAlias = (node: TS.FunctionLikeDeclaration, body: TS.Block): TS.Node => {
    const use = usesIn(context).get(body.pos);
    if (!use) return node;
    // The outer function is printed first. The generator inside it has the same body range.
    usesIn(context).delete(body.pos);
    aliases.set(use.written, use.alias);
    const variable = factory.createVariableDeclaration(
      use.alias,
      undefined,
      undefined,
      factory.createIdentifier("arguments"),
    );
    const statements = [...body.statements];
    statements.splice(directivesOf(ts, statements).length, 0, factory.createVariableStatement(undefined, [variable]));
    return updateFunction(ts, factory, node, node.parameters, factory.updateBlock(body, statements));
  };

  const substitute = context.onSubstituteNode.bind(context);
  context.onSubstituteNode = (hint, given): TS.Node => {
    const node = substitute(hint, given);
    if (!ts.isFunctionDeclaration(node) && !ts.isFunctionExpression(node) && !ts.isMethodDeclaration(node))
      return aliases.get(node) ?? node;
    return node.body ? declareAlias(node, node.body) : node;
  };
}
