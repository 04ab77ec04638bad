// Type-checks scripts of the docs against the built package, as a user's editor would.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { ROOT } from '../../support/snippets.js';

function packagesOf(folder) {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(path.join(ROOT, folder, 'package.json')));
  return Object.keys({ ...dependencies, ...devDependencies });
}

/** These are installed only by the suites that run the snippets which import them, so here they have no types. */
const UNTYPED = [
  'test/integration/answers',
  'test/integration/frameworks',
  'test/integration/interfaces',
  'test/integration/package/app',
  'test/integration/package/next-app',
]
  .flatMap(packagesOf)
  .filter((name) => !packagesOf('.').includes(name));

/** What the page script, the browser and Vite give a snippet, beyond TypeScript's own libraries. */
const GLOBALS = `
declare const AgentChat: Pick<typeof import('agent-chat'), 'registerProtocol'>;
declare const mermaid: Record<'initialize' | 'render', Function>;
declare function importScripts(...urls: (string | TrustedScriptURL)[]): void;
interface Document { modelContext?: any }
interface SubmitEvent { agentInvoked?: boolean; respondWith(response: unknown): void }
declare module '*?url' { const url: string; export default url; }
${UNTYPED.map((name) => `declare module '${name}'; declare module '${name}/*';`).join('\n')}`;

const NO_SUCH_PROPERTY = 2339;

const OPTIONS = {
  target: 'ES2023',
  module: 'preserve',
  moduleDetection: 'force',
  lib: ['ES2023', 'DOM'],
  types: ['node', 'trusted-types'],
  jsx: 'react-jsx',
  allowJs: true,
  checkJs: true,
  skipLibCheck: true,
  noEmit: true,
};

/** Takes `{ page, language, code, file? }` for each script, and gives `{ page, message }` for each error. */
export function typeErrorsIn(scripts) {
  // Inside the checkout, `agent-chat` resolves to the built package, and other imports to its node_modules.
  mkdirSync(path.join(ROOT, '.cache'), { recursive: true });
  const folder = mkdtempSync(path.join(ROOT, '.cache/snippets-'));
  try {
    return check(folder, save(folder, scripts));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * In a JavaScript file, TypeScript takes `chat.tools = …` for a declaration and checks neither side. So JavaScript is
 * checked as loose TypeScript, unless it has JSDoc types, which count only in a JavaScript file.
 */
function extensionOf({ language, code, file }) {
  const extension = file?.endsWith('.mjs') ? 'mjs' : language;
  return /@(type|param|satisfies) \{/.test(code) ? extension : extension.replace('js', 'ts');
}

function save(folder, scripts) {
  const saved = new Map();
  for (const [index, script] of scripts.entries()) {
    const named = (name) => path.join(folder, script.page, `${name}.${extensionOf(script)}`);
    const wanted = named(script.file?.replace(/\.\w+$/, '') ?? index);
    const file = saved.has(wanted) ? path.join(path.dirname(wanted), path.basename(named(index))) : wanted;
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, script.code);
    saved.set(file, script);
  }
  return saved;
}

/** Whether the error is about a property that some member of a union has, as `output` is of some parts. */
function needsOnlyCast({ code, file, start }, checker) {
  if (code !== NO_SUCH_PROPERTY) return false;
  const nodeAt = (node) => ts.forEachChild(node, (child) => (child.end > start ? nodeAt(child) : undefined)) ?? node;
  const { parent, text } = nodeAt(file);
  const type = checker.getTypeAtLocation(ts.isBindingElement(parent) ? parent.parent : parent.expression);
  return type.isUnion() && type.types.some((member) => member.getProperty(text) ?? member.getStringIndexType());
}

function check(folder, saved) {
  const globals = path.join(folder, 'globals.d.ts');
  writeFileSync(globals, GLOBALS);
  // A snippet may import a file that another page shows. Its own page's comes first.
  const rootDirs = [...new Set([...saved.values()].map(({ page }) => path.join(folder, page)))];

  // Plain JavaScript cannot type a parameter, rule out null or cast, so only TypeScript is strict.
  return [true, false].flatMap((strict) => {
    const files = [...saved.keys()].filter((file) => saved.get(file).language.startsWith('ts') === strict);
    const { options } = ts.convertCompilerOptionsFromJson({ ...OPTIONS, rootDirs, strict }, ROOT);
    const program = ts.createProgram([globals, ...files], options);
    return files.flatMap((file) => {
      const source = program.getSourceFile(file);
      const found = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
      const errors = found.filter((error) => strict || !needsOnlyCast(error, program.getTypeChecker()));
      return errors.map(({ start, messageText }) => {
        const line = source.text.split('\n')[source.getLineAndCharacterOfPosition(start).line].trim();
        return {
          page: saved.get(file).page,
          message: `${line}\n${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
        };
      });
    });
  });
}
