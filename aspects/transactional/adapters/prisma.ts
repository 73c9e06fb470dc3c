import type { DatabaseAdapter, Send } from "../adapter.js";
import { type Method, unsuitable, workAndConfirm } from "./wrapping.js";

interface PrismaClient {
  $extends: Method;
  $transaction: Method<Promise<unknown>>;
}

interface Operation {
  readonly args: unknown;
  query(args: unknown): PromiseLike<unknown>;
}

/** Prisma's own limits for an interactive transaction, in milliseconds. */
interface PrismaLimits {
  readonly maxWait?: number;
  readonly timeout?: number;
}

const LEVELS = {
  "read uncommitted": "ReadUncommitted",
  "read committed": "ReadCommitted",
  "repeatable read": "RepeatableRead",
  serializable: "Serializable",
};

/** Marks a statement of the aspect's own. */
const OWN = " -- aspect-weaver";

/** For a `PrismaClient` on a SQL database. `currentTransaction()` gives a `Prisma.TransactionClient`. */
export function prismaAdapter(prisma: PrismaClient, limits: PrismaLimits = {}): DatabaseAdapter {
  if (typeof prisma?.$extends !== "function") throw unsuitable("prismaAdapter", "a PrismaClient");
  return {
    begin(work, isolation) {
      // The client of a transaction cannot be extended, so the extension comes first, and learns of `send` later.
      let send: Send;
      const $allOperations = async ({ args, query }: Operation): Promise<unknown> =>
        isOwn(args) ? query(args) : send(() => query(args));
      const client = prisma.$extends({ query: { $allOperations } }) as PrismaClient;
      return client.$transaction(
        (tx: { $executeRawUnsafe(sql: string): PromiseLike<unknown> }) =>
          workAndConfirm(work, {
            handle(given) {
              send = given;
              return tx;
            },
            execute: (sql) => tx.$executeRawUnsafe(sql + OWN),
          }),
        { ...limits, ...(isolation && { isolationLevel: LEVELS[isolation] }) },
      );
    },
  };
}

function isOwn(args: unknown): boolean {
  return Array.isArray(args) && typeof args[0] === "string" && args[0].endsWith(OWN);
}
