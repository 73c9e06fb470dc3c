// Files and folders whose names are no identifiers.
import test from "ava";
import { json, SMALL_LIBRARY } from "../cli/command-line.mjs";
import { Project } from "../support/project.mjs";

const FOLDERS = [
  "app/orders/[id]",
  "app/(shop)/(sale)/[[...slug]]",
  "app/@modal/(..)(..)photo",
  "app/+server/[id=int]",
  "(shop)",
  "[locale]/c#/my app",
  "it's",
];

const project = new Project({
  files: {
    ...Object.fromEntries(FOLDERS.map((folder) => [`src/${folder}/route.ts`, "export function GET(id: string) {}"])),
    "src/users/user.service.ts": "export function find() {}",
    "src/devices.d.ts": "interface MIDIDevice {}\ndeclare class Ordering {}",
  },
  config: {},
  options: SMALL_LIBRARY,
});
const match = (pointcut) => json(project.folder, ["match", pointcut]);

test("the names that are printed can be pasted into a pointcut", (t) => {
  const { joinPoints } = match("execution(* GET(..))");
  t.is(joinPoints.length, FOLDERS.length);
  t.true(joinPoints.some(({ declaringType }) => declaringType === "app.(shop).(sale).[[---slug]].route"));
  const pasted = joinPoints.map(
    ({ signature, declaringType }) => `(execution(${signature}) && within(${declaringType}))`,
  );
  t.like(match(pasted.join(" || ")), { joinPoints, diagnostics: [] });
  t.is(match("within(app.orders.[id].*)").joinPoints.length, 1);
});

test("and given to why", (t) => {
  const { joinPoints } = match("within(app.(shop)..*) || within('(shop)'..*) || within(*..'c#'..*)");
  t.is(joinPoints.length, 3);
  for (const { declaringType, name, location } of joinPoints) {
    t.like(json(project.folder, ["why", `${declaringType}.${name}(string)`]).subjects, [{ location }]);
  }
});

test("a hint names the module of user.service.ts, and nothing far-fetched", (t) => {
  const hints = {
    "*Service": "*service",
    UserService: "user-service",
    "users.UserService": "users.user-service",
    "user.service": "user-service",
    "users.user.service": "users.user-service",
    "users.user.service.ts": "users.user-service",
    "*..*Service": "*..*service",
    "*Orders": undefined,
  };
  const pointcut = Object.keys(hints).map((name) => `execution(* ${name}.*(..))`);
  t.deepEqual(
    match(pointcut.join(" || ")).diagnostics.map(({ message }) => /Did you mean '(.*)'/.exec(message)?.[1]),
    Object.values(hints),
  );
});
