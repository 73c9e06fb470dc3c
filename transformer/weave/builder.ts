import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";

type Expression = TS.Expression;
type Statement = TS.Statement;

const IDENTIFIER = /^[a-z_$][\w$]*$/i;

/** Short names for the few kinds of node that woven code is made of. */
export class Builder {
  constructor(
    private readonly ts: Compiler,
    readonly factory: TS.NodeFactory,
  ) {}

  id(name: string): TS.Identifier {
    return this.factory.createIdentifier(name);
  }

  this(): Expression {
    return this.factory.createThis();
  }

  undefined(): Expression {
    return this.factory.createVoidZero();
  }

  /** Any JSON value. Users' text gets into woven code only through here, and through `member`. */
  literal(value: unknown): Expression {
    const { factory, ts } = this;
    if (typeof value === "string") return factory.createStringLiteral(value);
    if (typeof value === "boolean") return value ? factory.createTrue() : factory.createFalse();
    if (typeof value === "number") {
      const magnitude = Number.isFinite(value) ? factory.createNumericLiteral(Math.abs(value)) : this.id("Infinity");
      return value < 0 ? factory.createPrefixUnaryExpression(ts.SyntaxKind.MinusToken, magnitude) : magnitude;
    }
    if (Array.isArray(value)) return this.array(value.map((item) => this.literal(item)));
    if (typeof value !== "object" || value === null) return value === null ? factory.createNull() : this.undefined();
    return this.object(Object.entries(value).map(([key, item]) => [key, this.literal(item)]));
  }

  object(entries: readonly (readonly [string, Expression])[]): Expression {
    const properties = entries.map(([key, value]) => this.factory.createPropertyAssignment(this.key(key), value));
    return this.factory.createObjectLiteralExpression(properties);
  }

  private key(name: string): TS.PropertyName {
    const text = this.factory.createStringLiteral(name);
    // Written plainly, `__proto__` would set the prototype.
    return name === "__proto__"
      ? this.factory.createComputedPropertyName(text)
      : IDENTIFIER.test(name)
        ? this.id(name)
        : text;
  }

  array(items: readonly Expression[]): Expression {
    return this.factory.createArrayLiteralExpression(items);
  }

  spread(list: Expression): Expression {
    return this.factory.createSpreadElement(list);
  }

  member(object: Expression, ...path: readonly string[]): Expression {
    return path.reduce<Expression>(
      (owner, name) =>
        IDENTIFIER.test(name)
          ? this.factory.createPropertyAccessExpression(owner, name)
          : this.element(owner, this.literal(name)),
      object,
    );
  }

  element(list: Expression, index: Expression | number): Expression {
    return this.factory.createElementAccessExpression(list, index);
  }

  call(callee: Expression, ...args: readonly Expression[]): Expression {
    return this.factory.createCallExpression(callee, undefined, args);
  }

  method(object: Expression, name: string, ...args: readonly Expression[]): Expression {
    return this.call(this.member(object, name), ...args);
  }

  new(type: Expression, ...args: readonly Expression[]): Expression {
    return this.factory.createNewExpression(type, undefined, args);
  }

  and(...operands: readonly Expression[]): Expression {
    return operands.reduce((left, right) => this.factory.createLogicalAnd(left, right));
  }

  or(...operands: readonly Expression[]): Expression {
    return operands.reduce((left, right) => this.factory.createLogicalOr(left, right));
  }

  not(operand: Expression): Expression {
    return this.factory.createLogicalNot(operand);
  }

  /** Lets a bundler drop a call whose result is not used. */
  pure(call: Expression): Expression {
    return this.ts.addSyntheticLeadingComment(call, this.ts.SyntaxKind.MultiLineCommentTrivia, "#__PURE__");
  }

  equals(left: Expression, right: Expression): Expression {
    return this.factory.createStrictEquality(left, right);
  }

  choose(condition: Expression, then: Expression, otherwise: Expression): Expression {
    return this.factory.createConditionalExpression(condition, undefined, then, undefined, otherwise);
  }

  await(value: Expression): Expression {
    return this.factory.createAwaitExpression(value);
  }

  /** `yield* iterator` */
  delegate(iterator: Expression): Expression {
    return this.factory.createYieldExpression(this.asterisk(), iterator);
  }

  asterisk(): TS.AsteriskToken {
    return this.factory.createToken(this.ts.SyntaxKind.AsteriskToken);
  }

  async(isAsync: boolean): TS.Modifier[] | undefined {
    return isAsync ? [this.factory.createModifier(this.ts.SyntaxKind.AsyncKeyword)] : undefined;
  }

  parameter(name: TS.BindingName, isRest = false): TS.ParameterDeclaration {
    return this.factory.createParameterDeclaration(
      undefined,
      isRest ? this.factory.createToken(this.ts.SyntaxKind.DotDotDotToken) : undefined,
      name,
    );
  }

  arrow(parameters: readonly TS.ParameterDeclaration[], body: TS.ConciseBody, isAsync = false): Expression {
    return this.factory.createArrowFunction(this.async(isAsync), undefined, parameters, undefined, undefined, body);
  }

  functionExpression(
    parameters: readonly TS.ParameterDeclaration[],
    body: TS.Block,
    isAsync: boolean,
    isGenerator: boolean,
  ): Expression {
    return this.factory.createFunctionExpression(
      this.async(isAsync),
      isGenerator ? this.asterisk() : undefined,
      undefined,
      undefined,
      parameters,
      undefined,
      body,
    );
  }

  function(name: TS.Identifier, parameters: readonly TS.Identifier[], body: readonly Statement[]): Statement {
    return this.factory.createFunctionDeclaration(
      undefined,
      undefined,
      name,
      undefined,
      parameters.map((one) => this.parameter(one)),
      undefined,
      this.block(body),
    );
  }

  do(expression: Expression): Statement {
    return this.factory.createExpressionStatement(expression);
  }

  assign(target: Expression, value: Expression): Statement {
    return this.do(this.factory.createAssignment(target, value));
  }

  const(name: TS.BindingName, value: Expression): Statement {
    return this.variable(this.ts.NodeFlags.Const, name, value);
  }

  let(name: TS.BindingName, value?: Expression): Statement {
    return this.variable(this.ts.NodeFlags.Let, name, value);
  }

  var(name: TS.BindingName, value?: Expression): Statement {
    return this.variable(this.ts.NodeFlags.None, name, value);
  }

  private variable(flags: TS.NodeFlags, name: TS.BindingName, value: Expression | undefined): Statement {
    const { factory } = this;
    return factory.createVariableStatement(
      undefined,
      factory.createVariableDeclarationList(
        [factory.createVariableDeclaration(name, undefined, undefined, value)],
        flags,
      ),
    );
  }

  return(value?: Expression): Statement {
    return this.factory.createReturnStatement(value);
  }

  throw(error: Expression): Statement {
    return this.factory.createThrowStatement(error);
  }

  block(statements: readonly Statement[]): TS.Block {
    return this.factory.createBlock(statements, true);
  }

  /** Like `block`, but a lone block needs no second pair of braces. */
  scoped(statements: readonly Statement[]): TS.Block {
    const [only] = statements;
    return only && statements.length === 1 && this.ts.isBlock(only) ? only : this.block(statements);
  }

  /** A block that is printed on one line. */
  line(...statements: readonly Statement[]): TS.Block {
    return this.ts.setEmitFlags(this.factory.createBlock(statements), this.ts.EmitFlags.SingleLine);
  }

  if(condition: Expression, then: readonly Statement[], otherwise?: readonly Statement[]): Statement {
    const branch = (statements: readonly Statement[]): Statement =>
      statements.length === 1 ? (statements[0] as Statement) : this.block(statements);
    return this.factory.createIfStatement(
      condition,
      otherwise ? this.block(then) : branch(then),
      otherwise && branch(otherwise),
    );
  }

  tryCatch(attempt: readonly Statement[], error: TS.Identifier, handle: readonly Statement[]): Statement {
    return this.factory.createTryStatement(
      this.scoped(attempt),
      this.factory.createCatchClause(this.factory.createVariableDeclaration(error), this.block(handle)),
      undefined,
    );
  }

  tryFinally(attempt: TS.Block, finish: TS.Block): Statement {
    return this.factory.createTryStatement(attempt, undefined, finish);
  }
}
