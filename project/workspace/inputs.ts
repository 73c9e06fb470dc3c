// All that a plan was made from, as questions to the system and their answers. To ask them again takes no compiler.
import fs from "node:fs";
import { basename } from "node:path";
import { groupBy } from "../../transformer/collections.js";
import { activeProfiles } from "../../transformer/config/profiles.js";
import { folderOf, foldersFrom } from "../../transformer/paths.js";
import { hashOf, isInPackage, orElse, realPath, SOURCE_FILE } from "../files.js";

/** By kind of question, and by path. Plain data. */
export type Answers = Readonly<Record<Question | "text", Record<string, string>>>;

/** `own` leaves installed packages out. */
export type InputScope = "all" | "own";

type Question = keyof typeof QUESTIONS;

const QUESTIONS = {
  kind: (path: string): string => kindOf(statOf(path)),
  realPath,
  /** Folders and what may be source files, a line each, after their kind. */
  entries: (folder: string): string =>
    listing(
      entriesOf(folder).map(
        (entry) => `${kindOf(entry.isSymbolicLink() ? statOf(`${folder}/${entry.name}`) : entry)} ${entry.name}`,
      ),
    ),
  /** It needs no path. */
  profiles: (_path: string): string => activeProfiles().join(),
};

const ABSENT = "absent";
/** A file this young can change again and keep its times, on the coarsest file systems. */
const SETTLING_MS = 2000;

export class Inputs {
  constructor(readonly answers: Answers = { kind: {}, realPath: {}, entries: {}, profiles: {}, text: {} }) {}

  ask(question: Question, path: string): string {
    return (this.answers[question][path] ??= QUESTIONS[question](path));
  }

  /** To be called before the file is read, or at once after. */
  add(fileName: string): string {
    this.answers.text[fileName] ??= stateOf(fileName);
    return fileName;
  }

  /** The host's own output, with the folders that were made for it, is no change to the folders that hold it. */
  recordWritten(fileNames: readonly string[]): void {
    const { entries } = this.answers;
    const folders = new Set(fileNames.flatMap((fileName) => foldersFrom(folderOf(fileName))));
    const added = groupBy([...fileNames, ...folders], folderOf);
    for (const [folder, paths] of added) {
      const lines = paths.map((path) => `${folders.has(path) ? "folder" : "file"} ${basename(path)}`);
      if (entries[folder] !== undefined) entries[folder] = listing([...entries[folder].split("\n"), ...lines]);
    }
  }

  get existingFiles(): string[] {
    return Object.keys(this.answers.text).filter((fileName) => !this.lacks(fileName));
  }

  isChanged(fileName: string): boolean {
    const known = this.answers.text[fileName];
    if (known === undefined) return false;
    const [stamp, hash] = known.split("=");
    return stamp !== stampOf(statOf(fileName)) && hash !== hashOfFile(fileName);
  }

  /** Whether the file was looked for in vain. */
  lacks(fileName: string): boolean {
    return this.answers.text[fileName] === ABSENT;
  }

  haveChanged(scope: InputScope = "all"): boolean {
    const counts = (path: string): boolean => scope === "all" || !isInPackage(path);
    const hasNewText = (fileName: string): boolean => counts(fileName) && this.isChanged(fileName);
    return Object.keys(this.answers.text).some(hasNewText) || this.#haveOtherAnswers(counts);
  }

  /** Takes note of the source files that have been edited, and gives their names. Undefined if more has changed. */
  catchUp(): string[] | undefined {
    const { text } = this.answers;
    const changed = Object.keys(text).filter((fileName) => this.isChanged(fileName));
    const isEdited = (fileName: string): boolean =>
      SOURCE_FILE.test(fileName) && !isInPackage(fileName) && !this.lacks(fileName) && !!statOf(fileName)?.isFile();
    if (!changed.every(isEdited) || this.#haveOtherAnswers(() => true)) return undefined;
    for (const fileName of changed) text[fileName] = stateOf(fileName);
    return changed;
  }

  #haveOtherAnswers(counts: (path: string) => boolean): boolean {
    // The text of a file tells its kind too.
    const isOpen = (question: Question, path: string): boolean =>
      counts(path) && !(question === "kind" && (this.answers.text[path] ?? ABSENT) !== ABSENT);
    const differs = (question: Question): boolean =>
      Object.entries(this.answers[question]).some(
        ([path, answer]) => isOpen(question, path) && QUESTIONS[question](path) !== answer,
      );
    return (Object.keys(QUESTIONS) as Question[]).some(differs);
  }
}

function listing(lines: readonly string[]): string {
  return [...new Set(lines)]
    .filter((line) => /^folder .|^file .*\.(?:[cm]?[jt]sx?|json|vue|svelte)$/.test(line))
    .sort()
    .join("\n");
}

/** `stamp=hash`. The file is the same if either is. A young file has no stamp, and a package's needs no hash. */
function stateOf(fileName: string): string {
  const stats = statOf(fileName);
  if (!stats?.isFile()) return ABSENT;
  if (Date.now() - stats.ctimeMs < SETTLING_MS) return `=${hashOfFile(fileName)}`;
  return isInPackage(fileName) ? stampOf(stats) : `${stampOf(stats)}=${hashOfFile(fileName)}`;
}

function stampOf(stats: fs.Stats | undefined): string {
  return stats?.isFile() ? `${stats.ino} ${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}` : ABSENT;
}

function hashOfFile(fileName: string): string {
  return hashOf(orElse(() => fs.readFileSync(fileName), ABSENT));
}

function kindOf(entry: fs.Stats | fs.Dirent | undefined): string {
  return entry?.isFile() ? "file" : entry?.isDirectory() ? "folder" : ABSENT;
}

function statOf(path: string): fs.Stats | undefined {
  return orElse(() => fs.statSync(path, { throwIfNoEntry: false }), undefined);
}

function entriesOf(folder: string): fs.Dirent[] {
  return orElse(() => fs.readdirSync(folder, { withFileTypes: true }), []);
}
