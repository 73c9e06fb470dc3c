// The plan's run-time tests and values, as expressions.
import type * as TS from "typescript";
import type { Test, Value } from "../../pointcut/test.js";
import type { FileScope } from "../file/file-scope.js";
import type { Frame } from "./frame.js";

export function valueOf(frame: Frame, value: Value): TS.Expression {
  const { scope, core } = frame;
  const { js } = scope;
  switch (value.kind) {
    case "joinPoint":
      return frame.joinPoint();
    case "this":
      return core.self();
    case "target":
      return core.target();
    case "result":
      return frame.site.kind === "handler" ? js.undefined() : scope.local("result");
    case "error":
    case "element":
      return scope.local(value.kind);
    case "argument": {
      const fromEnd = (): TS.Expression =>
        js.factory.createSubtract(js.member(frame.args(), "length"), js.literal(-value.index));
      return js.element(frame.args(), value.index >= 0 ? value.index : fromEnd());
    }
    case "annotation":
      return annotationOf(frame, value);
    case "constant":
      return js.literal(value.value);
    case "boundInFlow":
      return js.element(frame.inFlow(value.key), value.index);
    case "nothing":
      return js.undefined();
    case "choice":
      return js.choose(conditionOf(frame, value.test), valueOf(frame, value.then), valueOf(frame, value.otherwise));
  }
}

function annotationOf(frame: Frame, { source, isRemote, of }: Extract<Value, { kind: "annotation" }>): TS.Expression {
  const { scope } = frame;
  const { js } = scope;
  if (source.kind === "constant") {
    const { name, args, marker } = source;
    const parts = [name, args, ...(marker ? [marker.defaults, marker.key] : [])].map((part) => js.literal(part));
    return scope.constant(name, scope.runtime(marker ? "markerTag" : "annotation", ...parts));
  }
  const published = (): TS.Expression =>
    of && source.decorator?.isInFunction
      ? scope.runtime("publishedOn", valueOf(frame, of), js.literal(source.key))
      : scope.runtime("published", js.literal(source.key));
  const kept = isRemote ? published() : scope.annotationHolder(source.key);
  return source.kind === "carried" ? scope.runtime("carried", kept, js.literal(source.id)) : kept;
}

export function conditionOf(frame: Frame, test: Test): TS.Expression {
  const { js } = frame.scope;
  if (typeof test === "boolean") return js.literal(test);
  switch (test.kind) {
    case "and":
    case "or":
      return js[test.kind](...test.operands.map((operand) => conditionOf(frame, operand)));
    case "not":
      return js.factory.createLogicalNot(conditionOf(frame, test.operand));
    case "typeof":
      return typeofCondition(frame.scope, valueOf(frame, test.value), test.type);
    case "instance":
      return instanceCondition(frame.scope, valueOf(frame, test.value), test);
    case "property":
      return frame.scope.runtime(
        "hasOneOf",
        valueOf(frame, test.value),
        js.literal(test.path),
        js.literal(test.values),
      );
    case "array": {
      const isArray = frame.scope.runtime("isArray", valueOf(frame, test.value));
      const each = (): TS.Expression =>
        js.arrow([js.parameter(frame.scope.local("element"))], conditionOf(frame, test.elements));
      return test.elements === true ? isArray : js.and(isArray, js.method(valueOf(frame, test.value), "every", each()));
    }
    case "argumentCount": {
      const length = js.member(frame.args(), "length");
      return test.orMore
        ? js.factory.createGreaterThanEquals(length, js.literal(test.count))
        : js.equals(length, js.literal(test.count));
    }
    case "inFlow":
      return frame.inFlow(test.key);
    case "condition": {
      const args = test.args.map((value) => valueOf(frame, value));
      return frame.scope.runtime("holds", frame.scope.aspect(test.aspect), js.literal(test.name), ...args);
    }
    case "impossible":
      throw new Error(`the plan should have refused the test for ${test.typeName}`);
  }
}

function typeofCondition(scope: FileScope, value: TS.Expression, type: string): TS.Expression {
  const { js } = scope;
  if (type === "object") return scope.runtime("isObject", value);
  return type === "null"
    ? js.equals(value, js.literal(null))
    : js.equals(js.factory.createTypeOfExpression(value), js.literal(type));
}

function instanceCondition(
  scope: FileScope,
  value: TS.Expression,
  { of, exact }: Extract<Test, { kind: "instance" }>,
): TS.Expression {
  const { js } = scope;
  if (of.via === "announcement") return js.method(scope.announcedClass(of.key), exact ? "hasExactly" : "has", value);
  const type =
    of.via === "global"
      ? scope.runtime("globalClass", ...of.path.map((name) => js.literal(name)))
      : scope.imported(of.module, of.path);
  return scope.runtime(exact ? "isExactly" : "isInstance", value, type);
}
