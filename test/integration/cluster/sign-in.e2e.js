// The chat as a company would deploy it: behind nginx, with a cookie sign-in, a body limit, a rate limit and a short
// read timeout. The agent speaks the AI SDK's protocol, and would run a repeated message twice.
import assert from 'node:assert/strict';
import { echo, errorCodes } from '../../e2e/faults/support.js';
import { test, until } from '../../support/e2e.js';
import { reply } from '../../support/server.js';
import { prompts, turn } from '../../support/steps.js';
import { startNginx } from './nginx.js';

/** A sign-in service: /check for nginx, a page with a link, and /enter, which sets the cookie. */
function signInService() {
  const service = { session: 0, expire: () => service.session++ };
  service.handle = ({ url, headers }, response) => {
    const cookie = `session=${service.session}`;
    const html = { 'content-type': 'text/html' };
    if (url.endsWith('/check')) return reply(response, { status: headers.cookie === cookie ? 204 : 401 });
    if (url.endsWith('/enter')) return reply(response, { headers: { ...html, 'set-cookie': `${cookie}; Path=/` } });
    // As sign-in services do, it lets no other origin load it.
    const isolated = { ...html, 'cross-origin-resource-policy': 'same-origin' };
    reply(response, { headers: isolated, body: '<a href="enter">Sign in</a>' });
  };
  return service;
}

async function behindNginx(world, t, { isSameOrigin = false, rate = '100r/s burst=100 nodelay', attributes } = {}) {
  const { site } = world;
  const agent = await world.startAgent('replay', { site, history: true });
  const service = signInService();
  const serviceOrigin = (await world.listen(service.handle)).origin;
  const [perSecond, ...burst] = rate.split(' ');
  const origin = await startNginx(
    t,
    `absolute_redirect off;
    location /sso/ { proxy_pass ${serviceOrigin}; }
    location = /check { internal; proxy_pass ${serviceOrigin}; proxy_pass_request_body off; proxy_set_header Content-Length ""; }
    location @sign-in { return 302 ${isSameOrigin ? '' : serviceOrigin}/sso/page; }
    location /api/ {
      auth_request /check;
      error_page 401 = @sign-in;
      client_max_body_size 100k;
      limit_req zone=sends ${burst.join(' ')};
      limit_req_status 429;
      proxy_read_timeout 2s;
      proxy_buffering off;
      proxy_pass ${site.origin};
    }
    location / { proxy_pass ${site.origin}; }`,
    `map $request_method $sender { POST visitor; default ""; }
  limit_req_zone $sender zone=sends:1m rate=${perSecond};`,
  );
  agent.origin = origin;
  const signIn = async () => {
    const tab = await world.open(`${origin}/sso/page`);
    await Promise.all([tab.page.waitForURL(/enter/), tab.page.getByRole('link').click()]);
    await tab.close();
  };
  await signIn();
  const url = site.page({ attributes: { ...agent.attributes, ...attributes } });
  const tab = await world.open(url.replace(site.origin, origin));
  assert.equal(await tab.runsIn(), 'service-worker');
  return { agent, tab, signIn, expire: service.expire };
}

async function begin({ agent, tab }) {
  await tab.send('Question');
  const run = (await agent.run()).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  return run;
}

for (const [place, isSameOrigin] of [
  ['another origin', false],
  ['the same origin', true],
]) {
  test(`the session expires before a send, with the sign-in on ${place}`, async (world, t) => {
    const { agent, tab, signIn, expire } = await behindNginx(world, t, { isSameOrigin });
    echo(agent);
    expire();
    await tab.send('Question');
    await tab.untilShown(/Sign in again/);
    await signIn();
    await tab.click('Retry');
    await tab.untilTranscript(turn('Question', 'Re: Question'));
    assert.deepEqual([prompts(agent), errorCodes(tab)], [['Question'], ['unauthorized']]);
  });

  test(`the session expires mid-answer, with the sign-in on ${place}`, async (world, t) => {
    const deployed = await behindNginx(world, t, { isSameOrigin });
    const { agent, tab, signIn, expire } = deployed;
    const run = await begin(deployed);
    // The agent thinks for longer than the read timeout, so nginx cuts the stream.
    expire();
    await tab.untilShown(/Sign in again/);
    await tab.untilAnswer('One, ', 'interrupted');
    run.say('two, ');
    await signIn();
    await tab.click('Retry');
    await tab.untilAnswer('One, two, ', 'streaming');
    run.finish('three.');
    await tab.untilTranscript(turn('Question', 'One, two, three.'));
    assert.deepEqual([prompts(agent), errorCodes(tab)], [['Question'], ['unauthorized']]);
  });

  test(`the session expires with a message queued, with the sign-in on ${place}`, async (world, t) => {
    const deployed = await behindNginx(world, t, { isSameOrigin });
    const { agent, tab, signIn, expire } = deployed;
    const run = await begin(deployed);
    await tab.evaluate((chat) => chat.send('Queued'));
    expire();
    await until(() => errorCodes(tab).length === 2, 'both to be refused');
    await tab.untilShown(/Sign in again/);
    run.finish('two.');
    echo(agent);
    await signIn();
    await tab.button('Retry').first().click();
    await tab.untilAnswer('One, two.', 'done');
    await tab.click('Retry');
    await tab.untilTranscript([...turn('Question', 'One, two.'), ...turn('Queued', 'Re: Queued')]);
    assert.deepEqual(prompts(agent), ['Question', 'Queued']);
    assert.deepEqual(errorCodes(tab), ['unauthorized', 'unauthorized']);
  });
}

test('an agent that takes longer than the read timeout to begin is joined, and the 504 is named', async (world, t) => {
  const { agent, tab } = await behindNginx(world, t);
  const release = agent.hold('send');
  await tab.send('Question');
  assert.match((await tab.untilError()).message, /answered 504/);
  await release();
  (await agent.run()).finish('Answer');
  await tab.untilTranscript(turn('Question', 'Answer'));
  assert.equal(agent.count('send'), 1);
});

test('messages over the rate limit wait, and each runs once', async (world, t) => {
  const { agent, tab } = await behindNginx(world, t, { rate: '1r/s' });
  echo(agent);
  const texts = ['One', 'Two', 'Three'];
  await tab.evaluate((chat, texts) => Promise.all(texts.map((text) => chat.send(text))), texts);
  await tab.untilTranscript(texts.flatMap((text) => turn(text, `Re: ${text}`)));
  assert.ok(tab.details('status').some(({ status }) => status === 'reconnecting'));
  assert.deepEqual([prompts(agent), errorCodes(tab)], [texts, []]);
});

test("an agent's picture over the body limit is left out, and a text over it offers a new conversation", async (world, t) => {
  const { agent, tab } = await behindNginx(world, t);
  await tab.send('Draw');
  const url = `data:image/png;base64,${'QUJD'.repeat(30_000)}`;
  (await agent.run()).emit({ type: 'file', url, mediaType: 'image/png' }).finish('Here.');
  await tab.untilAnswer('Here.', 'done');
  await tab.send('Write');
  (await agent.run(1)).finish('word '.repeat(22_000));
  await tab.untilStatus('idle');
  assert.deepEqual(errorCodes(tab), []);

  await tab.send('More');
  await tab.untilShown(/grown too long/);
  await tab.chat.getByRole('log').getByRole('button', { name: 'New conversation' }).click();
  await tab.untilTranscript([]);
  echo(agent);
  await tab.send('More');
  await tab.untilTranscript(turn('More', 'Re: More'));
});
