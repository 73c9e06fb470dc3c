// Nothing imports this file, and the config does not name it.
import { type Annotation, Aspect, Before } from "aspect-weaver";
import type { Role } from "../shop/service";
import { trace } from "../trace";

@Aspect({ order: 1 })
export class Security {
  @Before("@annotation(role)")
  check(role: Annotation<typeof Role>) {
    trace.push(`role ${role.value.name}`);
  }
}
