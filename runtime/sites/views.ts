// A pattern takes apart a view of its value. So the language still decides what is read, and when.

type Read = (source: any) => unknown;

const SOURCE = Symbol("source");

/** For an object pattern. Each entry reads its key once, in place of the plain read. */
export function objectView(source: any, ...entries: [key: string, read: Read][]): unknown {
  if (source === null || source === undefined) return source;
  const get = (_: object, key: string | symbol): unknown => {
    if (key === SOURCE) return source;
    const index = entries.findIndex(([name]) => name === key);
    return index < 0 ? source[key] : entries.splice(index, 1)[0]?.[1](source);
  };
  return new Proxy(
    {},
    {
      get,
      // For `...rest`.
      ownKeys: () => Reflect.ownKeys(Object(source)),
      getOwnPropertyDescriptor(_, key) {
        const own = Object.getOwnPropertyDescriptor(source, key);
        return own && { enumerable: !!own.enumerable, configurable: true };
      },
    },
  );
}

/** For an array pattern: each item goes through the function at its position, if there is one. */
export function arrayView(source: any, ...views: (Read | undefined)[]): unknown {
  if (source === null || source === undefined) return source;
  const iterate = (): Iterator<unknown> => {
    const iterator: Iterator<unknown> = source[Symbol.iterator]();
    const { next } = iterator;
    return {
      next() {
        const step = next.call(iterator);
        const view = views.shift();
        if (!view) return step;
        return step.done ? { done: true, value: undefined } : { done: false, value: view(step.value) };
      },
      get return() {
        return iterator.return?.bind(iterator) as () => IteratorResult<unknown>;
      },
    };
  };
  return { [SOURCE]: source, [Symbol.iterator]: iterate };
}

/** An assignment to a pattern gives its right side, and not the view of it. */
export function viewed(view: any): unknown {
  return view[SOURCE];
}
