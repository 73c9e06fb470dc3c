import { Base, Role } from "./service";
import { take } from "./stock";

// Only other files tell that this is a Service, and that `place` gives a promise.
export class Orders extends Base {
  #count = 0;

  constructor(private readonly prefix: string) {
    super();
  }

  get count() {
    return this.#count;
  }

  @Role({ name: "clerk" })
  place(item: string) {
    this.#count++;
    return take(item);
  }

  describe(item: string) {
    return `${this.prefix} ${item}`;
  }
}
