import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test, until } from '../../support/e2e.js';
import { readBody } from '../../support/server.js';
import { bundle } from '../../support/bundle.js';

const docs = await readFile(new URL('../../../docs/protocols.md', import.meta.url), 'utf8');
const example = (name) => new RegExp(`\`\`\`js\\n// ${name}\\n(.*?)\`\`\``, 's').exec(docs)[1];
const element = /<agent-chat protocol="acme".*/.exec(docs)[0];
const files = { './acme.js': example('acme.js') };

for (const [home, worker] of [
  ['service-worker', '/acme-sw.js'],
  ['page', 'off'],
]) {
  test(`the documented custom protocol runs in the ${home}`, async ({ site, open }) => {
    site.file('/acme-sw.js', await bundle(example('acme-sw.js'), { files }));
    site.file('/page.js', await bundle(example('page.js'), { files }));
    const runs = [];
    site.mount('/api/acme', async (request, response) => {
      const body = await readBody(request);
      response.writeHead(200, { 'content-type': 'text/event-stream' });
      runs.push({ body, response, send: (data) => response.write(`data: ${JSON.stringify(data)}\n\n`) });
    });
    const tab = await open({
      attributes: null,
      script: '/page.js',
      module: true,
      body: element.replace('/acme-sw.js', worker),
    });

    await tab.send('Hello');
    const run = await until(() => runs[0], 'the request');
    run.send({ kind: 'tool', id: 't', name: 'lookup', result: 1 });
    run.send({ kind: 'token', text: 'One, ' });
    await tab.untilAnswer('One, ', 'streaming');
    assert.equal(await tab.runsIn(), home);
    if (home === 'service-worker') await tab.reload();
    run.send({ kind: 'token', text: 'two.' });
    run.send({ kind: 'done' });
    await tab.untilAnswer('One, two.', 'done');
    await tab.untilShown('lookup');
    assert.deepEqual([runs.length, run.body.prompt], [1, 'Hello']);
  });
}
