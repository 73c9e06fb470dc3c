// Starts the language server of each aspect-weaver that an open document's project has installed.
const fs = require("node:fs");
const path = require("node:path");
const { commands, workspace } = require("vscode");
const { LanguageClient, TransportKind } = require("vscode-languageclient/node");

const LANGUAGES = ["typescript", "typescriptreact", "javascript", "javascriptreact", "json", "jsonc"];

/** By the real path of the command that they run. */
const clients = new Map();

/** The command line of the package that a file would import. A file outside the workspace is not trusted. */
function commandFor(uri) {
  if (uri.scheme !== "file" || !workspace.getWorkspaceFolder(uri)) return undefined;
  for (let folder = uri.fsPath; folder !== path.dirname(folder);) {
    folder = path.dirname(folder);
    const command = path.join(folder, "node_modules/aspect-weaver/dist/cli/index.js");
    if (fs.existsSync(command)) return hasServer(command) ? fs.realpathSync(command) : undefined;
  }
  return undefined;
}

function hasServer(command) {
  return fs.existsSync(path.join(path.dirname(command), "lsp"));
}

function serve({ uri, languageId }) {
  const command = LANGUAGES.includes(languageId) ? commandFor(uri) : undefined;
  if (!command || clients.has(command)) return;
  const isOwn = (document) => commandFor(document.uri) === command;
  const client = new LanguageClient(
    "aspect-weaver",
    { module: command, args: ["lsp"], transport: TransportKind.stdio },
    {
      documentSelector: LANGUAGES.map((language) => ({ scheme: "file", language })),
      initializationOptions: { runsCommands: true },
      // A server answers only about the documents that it has been told are open.
      middleware: { didOpen: async (document, next) => isOwn(document) && next(document) },
    },
  );
  clients.set(command, client);
  // The client shows the cause itself.
  client.start().catch(() => {});
}

/** Goes to the one location, or lists several in a peek view. */
async function show(uri, position, locations) {
  const [{ protocol2CodeConverter: convert }] = clients.values();
  const from = [convert.asUri(uri), convert.asPosition(position)];
  await commands.executeCommand(
    "editor.action.goToLocations",
    ...from,
    locations.map(convert.asLocation),
    "peek",
    "No join points.",
  );
}

async function restart() {
  await deactivate();
  workspace.textDocuments.forEach(serve);
}

function activate({ subscriptions }) {
  subscriptions.push(
    commands.registerCommand("aspect-weaver.show", show),
    commands.registerCommand("aspect-weaver.restart", restart),
    workspace.onDidOpenTextDocument(serve),
  );
  workspace.textDocuments.forEach(serve);
}

function deactivate() {
  const running = [...clients.values()];
  clients.clear();
  return Promise.allSettled(running.map((client) => client.dispose()));
}

module.exports = { activate, deactivate };
