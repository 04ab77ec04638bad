import path from 'node:path';
import ts from 'typescript';
import { ENTRIES, ownFiles, program, ROOT } from './source.js';

/** An import of each file that adds to the global types, such as the event map, which no declaration would name. */
function globalImports(entry) {
  return ownFiles
    .filter((file) => /^declare global/m.test(file.text))
    .map((file) => path.relative(path.dirname(entry), file.fileName).replaceAll('\\', '/'))
    .map((file) => `import './${file.replace(/\.ts$/, '.js')}';\n`)
    .join('');
}

/** Writes the declarations that the entries lead to, and no others, without what is marked `@internal`. */
export function writeDeclarations() {
  const main = path.join(ROOT, ENTRIES['agent-chat']);
  const needed = new Set(Object.values(ENTRIES).map((file) => path.join(ROOT, file)));
  for (const file of needed) {
    const { diagnostics } = program.emit(program.getSourceFile(file), (target, emitted) => {
      const text = (file === main ? globalImports(main) : '') + emitted;
      ts.sys.writeFile(target, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.')) needed.add(path.resolve(path.dirname(file), fileName.replace(/\.js$/, '.ts')));
      }
    });
    if (diagnostics.length) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  }
}
