import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { mangleMembers } from '../../scripts/build/mangle.js';
import { ownFiles, program } from '../../scripts/package/source.js';

// A mention that the build missed would name a member that is no longer there.
test('the source still passes the type checker once its class members are renamed', () => {
  const { transform } = mangleMembers().mark;
  const options = { ...program.getCompilerOptions(), noCheck: false, noUnusedLocals: false, declaration: false };
  const host = ts.createCompilerHost(options);
  let renamed = 0;
  host.readFile = (file) => {
    const text = ts.sys.readFile(file);
    const marked = transform(text, path.resolve(file));
    if (marked) renamed++;
    return marked?.code ?? text;
  };
  const sources = ownFiles.map(({ fileName }) => fileName).filter((file) => file.includes('/src/'));
  const typings = ['client/transport/workbox.d.ts', 'markdown/extended/css.d.ts'].map((file) =>
    path.join(import.meta.dirname, '../../src', file),
  );
  const checked = ts.createProgram([...sources, ...typings], options, host);
  const faults = sources.flatMap((file) => checked.getSemanticDiagnostics(checked.getSourceFile(file)));
  assert.ok(renamed > 30, `Only ${renamed} files were changed`);
  assert.equal(ts.formatDiagnostics(faults, host), '');
});
