// The real plugin, with a stopwatch at each place where the compiler hands over to it and where it hands back.
// What the plugin asks of the checker counts as its own time. Printing the woven code counts as the compiler's.
const { weaverMs } = require("./usage.cjs");

const COMPILER = undefined;
const HOOKS = ["getOptionsDiagnostics", "getGlobalDiagnostics", "getSemanticDiagnostics", "emit"];

let account = COMPILER;
let since = 0;

function switchTo(next) {
  const [previous, now] = [account, performance.now()];
  if (previous !== COMPILER) weaverMs[previous] += now - since;
  [account, since] = [next, now];
  return previous;
}

function chargedTo(payer, work) {
  return (...args) => {
    const previous = switchTo(payer);
    try {
      return work(...args);
    } finally {
      switchTo(previous);
    }
  };
}

function chargeHooks(payer, program) {
  for (const hook of HOOKS) program[hook] = chargedTo(payer, program[hook].bind(program));
  return program;
}

/** tspc passes no transformers of its own, so all that arrive here are the plugin's. */
function chargeTransformers(program) {
  const emit = program.emit.bind(program);
  const timed = (factory) => (context) => chargedTo("weave", factory(context));
  program.emit = (file, write, token, onlyDeclarations, transformers, ...rest) => {
    const stages = Object.entries(transformers ?? {}).map(([stage, factories]) => [stage, factories?.map(timed)]);
    return emit(file, write, token, onlyDeclarations, Object.fromEntries(stages), ...rest);
  };
}

const plugin = chargedTo("load", require)("aspect-weaver/transformer");

module.exports = (program, ...rest) => {
  chargeTransformers(program);
  return chargeHooks("plan", chargedTo("plan", plugin)(chargeHooks(COMPILER, program), ...rest));
};
