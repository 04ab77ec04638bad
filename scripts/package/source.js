// Reads the source with TypeScript, for the declarations, the manifest and the API reference.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const packageJson = JSON.parse(readFileSync(path.join(ROOT, 'package.json'), 'utf8'));

/** The source file behind each import path that has types. */
export const ENTRIES = Object.fromEntries(
  Object.entries(packageJson.exports)
    .filter(([, target]) => target.types)
    .map(([subpath, { types }]) => [
      path.posix.join(packageJson.name, subpath),
      types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, '$1.ts'),
    ]),
);

/** The import paths that are not another one with a framework's types added. */
export const MAIN_ENTRIES = Object.keys(ENTRIES).filter((entry) => !ENTRIES[entry].includes('/frameworks/'));

const { config } = ts.readConfigFile(path.join(ROOT, 'tsconfig.json'), ts.sys.readFile);

export const program = ts.createProgram(
  Object.values(ENTRIES).map((file) => path.join(ROOT, file)),
  {
    ...ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT).options,
    // `npm run typecheck` checks.
    noCheck: true,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    rootDir: ROOT,
    outDir: path.join(ROOT, 'dist/types'),
  },
);

export const checker = program.getTypeChecker();

export const ownFiles = program
  .getSourceFiles()
  .filter((file) => !file.isDeclarationFile && !program.isSourceFileFromExternalLibrary(file));

export function nodesIn(file) {
  const nodes = [file];
  for (const node of nodes) node.forEachChild((child) => void nodes.push(child));
  return nodes;
}

function moduleExports(file) {
  const module = checker.getSymbolAtLocation(file);
  return module ? checker.getExportsOfModule(module) : [];
}

/** What an entry exports, as `{ name, node, isType }`. */
export function exportsOf(entry) {
  return moduleExports(program.getSourceFile(path.join(ROOT, ENTRIES[entry]))).map((symbol) => ({
    name: symbol.name,
    node: (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).declarations[0],
    isType: ts.isTypeOnlyExportDeclaration(symbol.declarations[0]),
  }));
}

/** The declaration of a name that an entry exports, or else that any file does. */
export function declaration(name) {
  const exported = Object.keys(ENTRIES).flatMap(exportsOf);
  const node =
    exported.find((entry) => entry.name === name)?.node ??
    ownFiles.flatMap(moduleExports).find((symbol) => symbol.name === name)?.declarations[0];
  if (!node) throw new Error(`The source no longer exports ${name}. Update scripts/package to its new name.`);
  return node;
}

const oneLine = (text) => text.replace(/\s*\n\s*/g, ' ').trim();

/** The prose of a node's doc comment. */
export function docOf(node) {
  return ts.getTextOfJSDocComment(node.jsDoc?.at(-1)?.comment) ?? '';
}

/** The text after each `@name` in a node's doc comment. */
function tagsOf(node, name) {
  const tags = ts.getJSDocTags(node).filter((tag) => tag.tagName.text === name);
  return tags.map((tag) => oneLine(ts.getTextOfJSDocComment(tag.comment) ?? ''));
}

/** A declaration's type as it is written, or else as it is inferred. */
export function typeOf(node) {
  return oneLine(node.type?.getText() ?? checker.typeToString(checker.getTypeAtLocation(node)));
}

/** The members of a class or an interface that users may rely on. */
export function publicMembers(node) {
  const hidden = ts.ModifierFlags.NonPublicAccessibilityModifier | ts.ModifierFlags.Static;
  return node.members.filter(
    (member) =>
      member.name &&
      !ts.isPrivateIdentifier(member.name) &&
      !ts.isSetAccessor(member) &&
      !(ts.getCombinedModifierFlags(member) & hidden) &&
      !tagsOf(member, 'internal').length,
  );
}

/** The members of a union of string literals. */
export function literalsOf(name) {
  const written = declaration(name).type.getText();
  return checker
    .getTypeAtLocation(declaration(name))
    .types.map(({ value }) => value)
    .sort((a, b) => written.indexOf(`'${a}'`) - written.indexOf(`'${b}'`));
}

/** The symbols of an object type's fields. */
export function fieldsOf(name) {
  return checker.getTypeAtLocation(declaration(name)).getProperties();
}
