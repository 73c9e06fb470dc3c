import type { Advised, JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
import { SoldOut } from "../shop/service";
import { trace } from "../trace";

export class Trace {
  *surround(jp: ProceedingJoinPoint): Advised {
    trace.push(`around ${jp.signature}`);
    return yield jp.proceed();
  }

  enter(item: string) {
    trace.push(`before ${item}`);
  }

  returned(result: unknown) {
    trace.push(`returned ${result}`);
  }

  threw(error: SoldOut) {
    trace.push(`threw ${error.message}`);
  }

  finished(jp: JoinPoint) {
    trace.push(`finished ${jp.signature.name}`);
  }

  fallBack(error: SoldOut): string {
    return `no ${error.message}`;
  }

  mention(jp: JoinPoint) {
    trace.push(`${jp.kind} at ${jp.signature.file}:${jp.signature.line}`);
  }
}
