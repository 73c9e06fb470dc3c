import { configWith, testDiagnostic } from "./expect.mjs";

const API = `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Pointcut, Recover } from "aspect-weaver";
import type { Annotation, JoinPoint, ProceedingJoinPoint } from "aspect-weaver";`;

const inFile = (code, files) => ({ config: {}, files: { "src/Log.ts": `${API}\n${code}`, ...files } });
const inAspect = (members, files) => inFile(`@Aspect() export class Log { ${members} }`, files);

/** In the config, a mark before a string's text stands for its opening quote. */
const inConfig = (advice, aspect, files) => ({
  config: JSON.stringify(configWith({ pointcut: "within(*)", ...advice }, aspect)).replace('"‸', '‸"'),
  files,
});

const CASES = {
  "an unknown module": [
    inConfig({}, { module: "‸./src/Logg.ts" }),
    "error TS97020: Cannot find the module './src/Logg.ts'. Did you mean './src/Log.ts'?",
  ],
  "an unknown class": [
    inConfig({}, { class: "‸Logg" }),
    "error TS97021: The module exports no class 'Logg'. Did you mean 'Log'?",
  ],
  "a class that is not exported": [
    inConfig({}, { class: "‸Log" }, { "src/Log.ts": "class Log {} export {};" }),
    "error TS97021: The module exports no class 'Log'. It is declared there; export it by name.",
  ],
  "an abstract class": [
    inConfig({}, { class: "‸Log" }, { "src/Log.ts": "export abstract class Log { log() {} }" }),
    "error TS97023: The class 'Log' is abstract. Name a subclass of it.",
  ],
  "an unknown method": [
    inConfig({ method: "‸lgo" }),
    "error TS97022: The class 'Log' has no instance method 'lgo'. Did you mean 'log'?",
  ],
  "an unknown function": [
    inConfig({ method: "‸lag" }, { class: undefined }, { "src/Log.ts": "export function log() {}" }),
    "error TS97022: The module 'Log' exports no function 'lag'. Did you mean 'log'?",
  ],
  "a class with no advice": [
    inConfig({}, { class: "‸Log", advice: undefined }),
    "error TS97023: The aspect 'Log' has no advice. List it under \"advice\".",
  ],
  "'returning' on another kind": [
    inConfig({ returning: "‸result" }),
    "error TS97033: 'returning' is for afterReturning advice, and this is before advice.",
  ],
  "'mode' on around advice": [
    inConfig({ kind: "around", method: "‸log", mode: "isolated" }),
    "error TS97033: around advice gives the result, so its 'mode' cannot be 'isolated'.",
  ],

  "an unbound parameter": [
    inAspect(`@Before("within(*)") log(jp: JoinPoint, ‸order: unknown) {}`),
    "error TS97030: The parameter 'order' of Log.log is not bound. Name it in the pointcut: args(order, ..) or target(order).",
  ],
  "an error that 'throwing' does not name": [
    inAspect(`@AfterThrowing("within(*)") log(‸error: Error) {}`),
    "error TS97030: The parameter 'error' of Log.log is not bound. Name it in 'throwing', or in the pointcut: args(error, ..) or target(error).",
  ],
  "a join point that is not first": [
    inAspect(`@Before("args(id)") log(id: unknown, ‸jp: JoinPoint) {}`),
    "error TS97030: The parameter 'jp' of Log.log is not bound. The join point must be the first parameter.",
  ],
  "a misspelt binding": [
    inAspect(`@Before("args(ordr)") log(jp: JoinPoint, ‸order: unknown) {}`),
    "error TS97030: The parameter 'order' of Log.log is not bound. The pointcut has 'ordr'. Did you mean 'order' there?",
  ],
  "a misspelt 'throwing'": [
    inAspect(`@AfterThrowing("within(*)", { throwing: ‸"eror" }) log(error: Error) {}`),
    "error TS97030: Log.log has no parameter 'eror'. Did you mean 'error'?",
  ],
  "a name that is bound twice": [
    inAspect(`@Before("args(it) && target(‸it)") log(it: unknown) {}`),
    "error TS97030: 'it' is bound twice. Bind each parameter once.",
  ],
  "a name that is bound under !": [
    inAspect(`@Before("!args(‸it)") log(it: unknown) {}`),
    "error TS97030: 'it' is bound under '!', where it has no value. Write its type there instead.",
  ],
  "a name that is bound on one side of ||": [
    inAspect(`@Before("args(‸it) || within(*)") log(it: unknown) {}`),
    "error TS97030: 'it' is bound on one side of '||' only. Bind it on every side, or outside the '||'.",
  ],
  "an annotation bound to another type": [
    inAspect(`@Before("@annotation(it)") log(‸it: string) {}`),
    "error TS97030: The parameter 'it' binds an annotation, so its type must be Annotation<typeof YourDecorator>.",
  ],
  "before advice that would proceed": [
    inAspect(`@Before("within(*)") log(‸jp: ProceedingJoinPoint) {}`),
    "error TS97033: Only around advice can proceed, and Log.log is before advice. Take a JoinPoint.",
  ],
  "a generator as before advice": [
    inAspect(`@Before("within(*)") *‸log() {}`),
    "error TS97033: 'log' is a generator, so as before advice its body would never run. Only around advice can be one.",
  ],

  "async advice at sync join points": [
    inAspect(`‸@Before("within(OrderService)") async log() {}`),
    'error TS97031: The advice Log.log is async, and a join point that is not async cannot wait for it: shop.service.OrderService.save (src/shop/service/Orders.ts:4), shop.service.OrderService.count (src/shop/service/Orders.ts:5), shop.service.OrderService.name (src/shop/service/Orders.ts:6) and 2 more. Narrow the pointcut with \'&& execution(async * *(..))\', or set "mode": "detached".',
  ],
  "async around advice at a sync join point": [
    inAspect(`‸@Around("execution(* count())") async log(jp: ProceedingJoinPoint) { return jp.proceed(); }`),
    "error TS97031: The advice Log.log is async, and a join point that is not async cannot wait for it: shop.service.OrderService.count (src/shop/service/Orders.ts:5). Narrow the pointcut with '&& execution(async * *(..))', or write the advice as a generator.",
  ],
  "void around advice": [
    inAspect(`‸@Around("within(OrderService)") log(jp: ProceedingJoinPoint) { jp.proceed(); }`),
    "error TS97032: The advice Log.log returns 'void', which does not fit the join point's result: shop.service.OrderService.count (src/shop/service/Orders.ts:5, returns 'number'), shop.service.OrderService.name (src/shop/service/Orders.ts:6, returns 'string'), shop.service.OrderService.size (src/shop/service/Orders.ts:7, returns 'number') and 1 more. Return what jp.proceed() gives, or narrow the pointcut by return type, as in '&& execution(void *(..))'. If it always throws, declare it to return 'never'.",
  ],
  "recover advice of another type": [
    inAspect(`‸@Recover("execution(* load())") log() { return "text"; }`),
    "error TS97032: The advice Log.log returns 'string', which does not fit the join point's result: shop.service.OrderService.load (src/shop/service/Orders.ts:8, returns 'number'). Return a value of that type, or narrow the pointcut by return type, as in '&& execution(Promise<string> *(..))'.",
  ],
  "around advice on a constructor": [
    inAspect(`‸@Around("execution(Order.new())") log(jp: ProceedingJoinPoint) { return jp.proceed(); }`),
    "error TS97033: The advice Log.log is around advice, which a constructor cannot take: shop.Order.new (src/shop/Order.ts:1). Use before, after, afterReturning or afterThrowing, or advise call(Type.new(..)).",
  ],
  "after advice on a handler": [
    inAspect(`‸@After("handler(*)") log() {}`),
    "error TS97033: The advice Log.log is after advice, and a catch block takes before and afterReturning advice only: shop.service.OrderService.quiet (src/shop/service/Orders.ts:9). Make it before advice, or afterReturning to see the errors that the block does not throw again.",
  ],
  "a test for a class that cannot be reached": [
    inAspect(`‸@Before("execution(* quiet(*)) && args(Hidden)") log() {}`, {
      "src/hidden.d.ts": `declare module "hidden" { class Hidden { id: number } }`,
    }),
    "error TS97014: The advice Log.log needs a run-time test for 'hidden.Hidden', which woven code cannot reach: shop.service.OrderService.quiet (src/shop/service/Orders.ts:9). Import that class in a file of the project, from a module that exports it.",
  ],
  "an error type with no class": [
    inAspect(`@AfterThrowing(‸"within(*)", { throwing: "error" }) log(error: { code: string }) {}`),
    "warning TS97013: The advice Log.log matches nothing: no class is known to be a '{ code: string; }', so no error can be tested for it. Give 'error' a class type, or select errors by their code, as in 'NodeJS.ErrnoException & { code: \"ENOENT\" }'.",
  ],
  "a result type that nothing returns": [
    inAspect(`@AfterReturning(‸"execution(* count())", { returning: "result" }) log(result: string) {}`),
    "warning TS97013: The advice Log.log matches nothing: none of the join points that its pointcut selects returns a 'string', the type of 'result'.",
  ],

  "a syntax error in a constant": [
    inFile(`const ALL = "within(*)‸)"; @Aspect() class Log { @Before(ALL) log() {} }`),
    "error TS97010: Pointcut syntax error. This ')' closes nothing. Remove it.",
  ],
  "a pointcut that is no constant": [
    inFile(`let all = "within(*)"; @Aspect() class Log { @Before(‸all) log() {} }`),
    "error TS97023: The weaver reads this argument at build time, so it must be a constant string.",
  ],
  "an order that is no constant": [
    inFile(`@Aspect({ order: ‸Math.random() }) class Log { @Before("within(*)") log() {} }`),
    "error TS97023: The weaver reads this argument at build time, so it must be a constant number.",
  ],
  "a constant that is defined by itself": [
    inFile(`const A: any = { ...B }, B: any = { ...‸A }; @Aspect(A) class Log { @Before("within(*)") log() {} }`),
    "error TS97023: The weaver reads this argument at build time, so it must be a constant object.",
  ],
  "constants that double at each step": [
    inFile(`const p0 = "within(*)", ${Array.from({ length: 60 }, (_, n) => `p${n + 1} = p${n} + p${n}`)};
      @Aspect() class Log { @Before(‸p60) log() {} }`),
    "error TS97023: The weaver reads this argument at build time, so it must be a constant string.",
  ],
  "a constructor that cannot take advice": [
    inAspect(`‸@After("execution(Odd.new(..))") log() {}`, {
      "src/Odd.ts": `export class Odd extends Error { constructor(early: boolean) { if (early) { super(); return; } super(); } }`,
    }),
    /^error TS97040: The advice Log\.log cannot be woven into a constructor: Odd\.new \(src\/Odd\.ts:1\)\. That is because /,
  ],
  "an unknown option": [
    inAspect(`@Before("within(*)", { ‸mdoe: "isolated" }) log() {}`),
    "error TS97023: Unknown option 'mdoe'. Did you mean 'mode'?",
  ],
  "an unknown mode": [
    inAspect(`@Before("within(*)", { mode: ‸"detatched" }) log() {}`),
    "error TS97023: 'mode' cannot be 'detatched'. Did you mean 'detached'?",
  ],
  "static advice": [
    inAspect(`@Before("within(*)") static ‸log() {}`),
    "error TS97023: Advice is called on the aspect's instance, so it can be neither static nor #private.",
  ],
  "an unknown name in a @Pointcut that nothing uses": [
    inAspect(`@Pointcut("‸al()") some() {} @Pointcut("within(*)") all() {}`),
    "error TS97011: Unknown named pointcut 'al'. Did you mean 'all'?",
  ],
  "a pointcut of two classes of one name": [
    inAspect(`@Before("‸Shared.all()") log() {}`, {
      "src/a/Shared.ts": `${API} export class Shared { @Pointcut("within(*)") all() {} }`,
      "src/b/Shared.ts": `${API} export class Shared { @Pointcut("within(*)") all() {} }`,
    }),
    "error TS97011: The pointcut 'Shared.all' could be 'a.Shared.all' or 'b.Shared.all'. Write its qualified name.",
  ],
  "an empty pointcut": [
    inAspect(`@Pointcut() scope() {} @Before(‸"scope()") log() {}`),
    "warning TS97013: The advice Log.log matches nothing: 'scope()' is empty. Give it an expression, here or in a subclass.",
  ],
  "advice without @Aspect": [
    inFile(`class ‸Log { @Before("within(*)") log() {} }`),
    "warning TS97013: The advice of 'Log' never runs. Mark the class, or a subclass, with @Aspect().",
  ],
  "a subclass without @Aspect": [
    inFile(`@Aspect() abstract class Base { @Before("within(*)") log() {} } class ‸Log extends Base {}`),
    "warning TS97013: The advice of 'Log' never runs. Mark the class, or a subclass, with @Aspect().",
  ],
  "@Aspect without advice": [
    inFile(`@Aspect() class ‸Log { log() {} }`),
    "warning TS97013: The aspect 'Log' has no advice. Decorate a method with @Before or the like, or list its advice in the config.",
  ],
  "@Aspect without parentheses": [
    inFile(`// @ts-ignore\n‸@Aspect export class Log { @Before("within(*)") log() {} }`),
    "error TS97023: Without parentheses, @Aspect would replace what it decorates. Write @Aspect().",
  ],
  "@Aspect inside a function": [
    inFile(`export function make() { @Aspect() class ‸Log { @Before("within(Order*)") log() {} } }`),
    "error TS97023: An aspect must exist once its module has loaded. Declare it at the top level.",
  ],
};

for (const [title, [settings, expected]] of Object.entries(CASES)) testDiagnostic(title, settings, expected);
