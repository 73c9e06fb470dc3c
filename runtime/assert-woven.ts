/** Throws if the calling file was built without the weaver, which removes the call. */
export function assertWoven(): void {
  throw new Error(
    "aspect-weaver: this file was built without the weaver, so no advice runs. " +
      "Build with tspc and the aspect-weaver/transformer plugin, or with `aspect-weaver build`.",
  );
}
