// The language server: what it offers, and which part answers each request.
import {
  type CancellationToken,
  type ClientCapabilities,
  CodeActionKind,
  CodeLensRefreshRequest,
  type Connection,
  createConnection,
  DidChangeWatchedFilesNotification,
  type Hover,
  type InitializeParams,
  type InitializeResult,
  type Location,
  LSPErrorCodes,
  MarkupKind,
  type Position,
  ResponseError,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { VERSION } from "../transformer/package-json.js";
import { folderOf } from "../transformer/paths.js";
import { Documents, fileNameOf, type OpenFile } from "./documents.js";
import { complete, cursorAt } from "./features/completion.js";
import { Publisher, quickFixes } from "./features/diagnostics.js";
import { explainJoinPoint, explainMark, hoverOf } from "./features/hover.js";
import { lensOf, locationsOf, marksAt, SHOW, show } from "./features/lenses.js";
import { EditorWorkspace } from "./workspace.js";

/** How long typing must rest before the whole project is planned. */
const REST_MS = 200;
/** How often the disk is looked at, for a client that watches no files. */
const POLL_MS = 2000;

/** Serves until the client ends the process, or closes its standard input. */
export function serve(): void {
  new Server(createConnection(process.stdin, process.stdout)).listen();
}

class Server {
  readonly #documents = new Documents();
  readonly #workspace = new EditorWorkspace(this.#documents, () => this.#onChange());
  readonly #publisher = new Publisher((params) => this.#inBackground(this.connection.sendDiagnostics(params)));
  readonly #check = setTimeout(() => {
    this.#inBackground(this.#workspace.catchUp().then((checked) => this.#publish(checked)));
  }, REST_MS);
  #client: ClientCapabilities = {};

  constructor(private readonly connection: Connection) {}

  listen(): void {
    const { connection } = this;
    const { synced } = this.#documents;
    connection.onInitialize((params) => this.#initialize(params));
    connection.onInitialized(() => this.#watch());
    for (const event of [synced.onDidChangeContent, synced.onDidSave, synced.onDidClose])
      event(() => this.#check.refresh());
    connection.onDidChangeWatchedFiles(() => void this.#check.refresh());
    this.#answerRequests();
    synced.listen(connection);
    connection.listen();
  }

  #initialize({ capabilities, workspaceFolders, rootUri, initializationOptions }: InitializeParams): InitializeResult {
    this.#client = capabilities;
    this.#changeFolders(workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []), []);
    // A client that runs the lenses' command needs no other way to the targets.
    const navigates = !(initializationOptions as { runsCommands?: boolean } | null)?.runsCommands;
    return {
      serverInfo: { name: "aspect-weaver", version: VERSION },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        codeLensProvider: { resolveProvider: false },
        hoverProvider: true,
        codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
        completionProvider: { triggerCharacters: [...`"'\`(@.! `] },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
        ...(navigates && {
          definitionProvider: true,
          referencesProvider: true,
          executeCommandProvider: { commands: [SHOW] },
        }),
      },
    };
  }

  #watch(): void {
    const { workspace, client } = this.connection;
    if (this.#client.workspace?.workspaceFolders) {
      workspace.onDidChangeWorkspaceFolders(({ added, removed }) => this.#changeFolders(added, removed));
    }
    if (!this.#client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return this.#poll();
    const watchers = [{ globPattern: "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,json,jsonc}" }];
    client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => this.#poll());
  }

  #poll(): void {
    setTimeout(() => this.#inBackground(this.#workspace.catchUp().finally(() => this.#poll())), POLL_MS);
  }

  #changeFolders(added: readonly { uri: string }[], removed: readonly { uri: string }[]): void {
    const namesOf = (folders: typeof added): string[] => folders.flatMap(({ uri }) => fileNameOf(uri) ?? []);
    this.#workspace.changeFolders(namesOf(added), namesOf(removed));
    this.#check.refresh();
  }

  #answerRequests(): void {
    const { connection } = this;
    const [documents, workspace] = [this.#documents, this.#workspace];
    const inFile =
      <Params extends { textDocument: TextDocumentIdentifier }, Answer>(
        answer: (file: OpenFile, params: Params) => Answer,
      ) =>
      (params: Params, token: CancellationToken): Answer | null => {
        // Quick typing leaves requests waiting that are no longer wanted.
        if (token.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled.");
        const file = documents.get(params.textDocument.uri);
        return file ? answer(file, params) : null;
      };
    const targets = inFile(async (file, { position }: TextDocumentPositionParams): Promise<Location[]> => {
      const marks = marksAt(await workspace.marksIn(file), position);
      return marks.flatMap((mark) => locationsOf(mark, documents.locator()));
    });

    connection.onDefinition(targets);
    connection.onReferences(targets);
    connection.onCodeLens(
      inFile(async (file) => {
        const marks = await workspace.marksIn(file);
        const locate = documents.locator();
        return marks.map((mark) => lensOf(mark, locate));
      }),
    );
    connection.onCodeLensResolve((lens) => lens);
    connection.onExecuteCommand(({ arguments: args = [] }) =>
      show(args, connection, !!this.#client.window?.showDocument?.support),
    );
    connection.onHover(inFile((file, { position }) => this.#hover(file, position)));
    connection.onCodeAction(inFile((file, { range }) => quickFixes(workspace.projects, file, range, documents)));
    connection.onCompletion(
      inFile((file, { position }) => {
        // Editors ask on most keys, so the cheap question comes first.
        const cursor = cursorAt(file, file.document.offsetAt(position));
        const [watched] = cursor ? workspace.projectsOf(file) : [];
        return cursor && watched && complete(file, cursor, watched.planFile(file.path).project);
      }),
    );
  }

  async #hover(file: OpenFile, position: Position): Promise<Hover | null> {
    const [watched] = this.#workspace.projectsOf(file);
    if (!watched) return null;
    const [mark] = marksAt(await this.#workspace.marksIn(file), position);
    const { isGood, project } = file.isSource && mark?.kind !== "pointcut" ? watched.planFile(file.path) : {};
    const explanation =
      isGood && project
        ? explainJoinPoint(project, file, position)
        : mark && explainMark(mark, folderOf(watched.paths.config));
    const [format] = this.#client.textDocument?.hover?.contentFormat ?? [];
    return explanation ? hoverOf(explanation, format === MarkupKind.Markdown) : null;
  }

  #onChange(): void {
    this.#publish([]);
    if (!this.#client.workspace?.codeLens?.refreshSupport) return;
    this.#inBackground(this.connection.sendRequest(CodeLensRefreshRequest.type));
  }

  #publish(checked: readonly OpenFile[]): void {
    this.#publisher.publish(this.#workspace.projects, checked, this.#documents.locator());
  }

  /** A failure that no request waits for goes to the client's log. */
  #inBackground(work: Promise<unknown>): void {
    work.catch((cause: unknown) => this.connection.console.error(String(cause)));
  }
}
