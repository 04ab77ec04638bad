// What every protocol must do, through the real engine.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { isPending, isRequest, textOf } from '../../../src/model/parts.ts';
import { builtInProtocols } from '../../../src/protocols/registry.ts';
import { FakeStream, FakeWorld, ORIGIN, reply } from '../engine/fakes.js';
import { BODIES, comparable, record, Theatre } from './theatre.js';

const visible = ({ parts }) => parts.filter(({ internal }) => !internal);
const withoutIds = (parts) => parts.map((part) => ({ ...part, id: undefined }));

/**
 * - `types`: the kinds of part in its scene.
 * - `carried`: what its resume carries, where that is not everything.
 * - `resumes`, `history`: what its server has. `cancels` is how many requests a Stop takes.
 * - `framing`: of its replies, where those are not events.
 */
const PROTOCOLS = {
  agentflow: {
    types: 'agent approval artifact question reasoning text tool',
    carried: (answer) => [
      answer.status,
      textOf(answer.parts),
      answer.parts.flatMap((part) => (part.type === 'artifact' ? [part.status, part.content] : [])),
      answer.parts.flatMap((part) => (isRequest(part) && part.status !== 'bypassed' ? part.status : [])),
    ],
    ...{ resumes: true, cancels: 1, history: true },
  },
  inkeep: { types: 'agent approval artifact data handoff note text tool', resumes: true, history: true },
  flowai: { types: 'agent approval file plan reasoning text tool', resumes: true, cancels: 1 },
  'zeta-alpha': { types: 'approval context file reasoning source table text tool', resumes: true, cancels: 1 },
  'ai-sdk': {
    types: 'approval data file reasoning source text tool',
    // The history route has no transient data.
    carried: (answer) => [answer.status, withoutIds(visible(answer))],
    ...{ resumes: true, cancels: 1, history: true },
  },
  'ag-ui': { types: 'agent approval data question reasoning text tool' },
  openai: { types: 'reasoning text tool' },
  'openai-responses': { types: 'approval reasoning source text tool', resumes: true, cancels: 1 },
  langgraph: { types: 'approval reasoning text tool', resumes: true, cancels: 3, history: true },
  n8n: { types: 'text', framing: 'lines', history: 'finished turns' },
  chatkit: { types: 'data note reasoning source text', history: 'finished turns' },
  adk: { types: 'approval handoff reasoning text tool', history: 'finished turns' },
  text: { types: 'text', framing: 'text' },
};

/** Sends one message to a server that answers with these frames, and resumes by `resume`. */
async function replay(protocol, frames, resume, replyHeaders) {
  const world = new FakeWorld(({ method, path, headers }) => {
    if (method === 'POST') return new FakeStream({ headers: replyHeaders }).write(frames.join('')).close();
    if (path.includes('/artifacts/')) return reply(200, { content: 'Fetched' });
    return resume ? new FakeStream().write(resume(headers).join('')).close() : new FakeStream({ status: 404 }).close();
  });
  const routes = resume ? { resume: `${ORIGIN}/resume` } : {};
  const page = await world.openPage({ protocol, routes, body: BODIES[protocol] ?? {} });
  await page.send('Go');
  await world.clock.advance(5000);
  return { answer: page.messages.at(-1), problems: page.problems };
}

const recordings = Object.fromEntries(
  await Promise.all(Object.keys(PROTOCOLS).map(async (name) => [name, await record(name)])),
);

test('the suite covers every built-in protocol', () => {
  assert.deepEqual(builtInProtocols.map(({ name }) => name).sort(), Object.keys(PROTOCOLS).sort());
});

for (const [name, facts] of Object.entries(PROTOCOLS)) {
  const { types, carried = (answer) => answer, resumes, cancels = 0, history, framing = 'sse' } = facts;
  describe(name, () => {
    const { frames, headers } = recordings[name];

    test('plays its scene with every kind of part, no problem and no unknown event', async () => {
      const theatre = new Theatre(name);
      const answer = await theatre.play();
      assert.deepEqual([answer.status, theatre.page.problems], ['done', []]);
      assert.equal([...new Set(visible(answer).map(({ type }) => type))].sort().join(' '), types);
      assert.deepEqual(
        answer.parts.filter(({ status }) => /running|loading|pending|expired/.test(status)),
        [],
      );
    });

    test('gives the same text without operations', async () => {
      const [calm, full] = await Promise.all(
        [false, true].map((operations) => new Theatre(name, { operations }).play()),
      );
      assert.equal(textOf(calm.parts), textOf(full.parts));
    });

    test('answers a second message in full and leaves the first answer alone', async () => {
      const theatre = new Theatre(name);
      const first = await theatre.play();
      const second = await theatre.play();
      assert.deepEqual(theatre.page.messages[1], first);
      assert.deepEqual(comparable(second), comparable(first));
    });

    // Any text is a part of a plain answer.
    if (framing !== 'text')
      test('reports bad frames, keeps unknown events out of sight, and goes on', async () => {
        const toFrame = (data) => (framing === 'sse' ? `data: ${data}\n\n` : `${data}\n`);
        const noise = ['{"cut', '[1]', '{"type":"novel","n":1}'].map(toFrame);
        const clean = await replay(name, frames, undefined, headers);
        // A first line that is not of a stream is the reply of a workflow that does not stream.
        for (const at of [framing === 'sse' ? 0 : 2, 1, frames.length - 8]) {
          const { answer, problems } = await replay(name, frames.toSpliced(at, 0, ...noise), undefined, headers);
          assert.deepEqual(
            problems.map(({ code }) => code),
            ['bad-frame', 'bad-frame'],
          );
          assert.deepEqual(
            [answer.status, withoutIds(visible(answer))],
            [clean.answer.status, withoutIds(visible(clean.answer))],
          );
          assert.equal(answer.parts.find((part) => part.name === 'novel').internal, true);
        }
      });

    test('is named when its stream meets another protocol', async () => {
      for (const other of Object.keys(PROTOCOLS)) {
        if (other === name) continue;
        const { answer } = await replay(other, frames, undefined, headers);
        // Inkeep and the AI SDK share most chunks, so each shows the other's text. A workflow may reply with text.
        const isShown = [name, other].sort().join() === 'ai-sdk,inkeep' || (name === 'text' && other === 'n8n');
        if (isShown) assert.ok(textOf(answer.parts));
        else
          assert.match(
            `${answer.error?.code} ${answer.error?.message}`,
            new RegExp(
              `^${framing === 'sse' || other === 'text' ? 'wrong-protocol' : 'not-a-stream'} .*protocol="${name}"`,
            ),
            other,
          );
      }
    });

    if (types.includes('approval')) {
      test('goes on after a denial, with the call marked', async () => {
        const answer = await new Theatre(name).play(false);
        const denied = answer.parts.filter(({ type, status }) => type === 'approval' && status === 'denied');
        assert.deepEqual([answer.status, denied.length], ['done', 1]);
        if (denied[0].callId) assert.equal(answer.parts.find(({ id }) => id === denied[0].callId).status, 'denied');
      });

      test('answers the next message when a request is left unanswered', async () => {
        const theatre = new Theatre(name);
        await theatre.send();
        await theatre.until(() => theatre.answer?.parts.some(isPending));
        await theatre.world.clock.advance(1000);
        assert.equal(theatre.page.status, 'waiting');
        // A question on an open stream is waited for, since nobody can answer it in the person's place.
        const isQuestion = theatre.answer.parts.find(isPending).type === 'question';
        if (isQuestion && theatre.world.openStreams.length)
          await theatre.page.command({ type: 'stop', turnId: theatre.turnId });
        const answer = await theatre.play();
        assert.deepEqual([answer.status, theatre.page.messages.length], ['done', 4]);
        assert.deepEqual(theatre.page.messages[1].parts.filter(isPending), []);
      });
    }

    test(`Stop keeps what was shown${cancels ? ' and tells the server' : ''}`, async () => {
      const theatre = new Theatre(name);
      await theatre.send();
      await theatre.until(() => theatre.answer && visible(theatre.answer).length > 0);
      await theatre.page.command({ type: 'stop', turnId: theatre.turnId });
      await theatre.world.clock.advance(5000);
      assert.deepEqual(
        [theatre.answer.status, visible(theatre.answer).length > 0, theatre.page.problems],
        ['stopped', true, []],
      );
      assert.deepEqual(
        theatre.replies.slice(1).map(({ stream }) => stream.ok),
        Array(cancels).fill(true),
      );
    });

    if (history) {
      test(
        'loads a conversation that this browser has never seen' + (history === true ? ', also in mid-run' : ''),
        async () => {
          const theatre = new Theatre(name);
          const first = await theatre.play();
          await theatre.send('Again');
          await (history === true ? theatre.until(() => theatre.page.messages[3]?.parts.length) : theatre.finish());
          const { clock } = theatre.world;
          const { id, serverId: conversationId = id } = theatre.page.view.head;
          theatre.page.close();
          theatre.world.kill();
          theatre.world = Object.assign(new FakeWorld(theatre.serve), { clock });
          theatre.page = await theatre.world.openPage(theatre.config, { conversationId });
          await theatre.until(() => theatre.page.messages.length === 4);
          theatre.turnId = theatre.page.messages[2].id;
          await theatre.finish();
          const text = textOf(first.parts);
          assert.deepEqual(
            theatre.page.messages.map(({ parts }) => textOf(parts)),
            ['Go', text, 'Again', text],
          );
          assert.deepEqual(
            theatre.page.messages.flatMap(({ parts }) => parts).filter(({ status }) => status === 'loading'),
            [],
          );
        },
      );
    }

    if (resumes) {
      for (const [how, options] of Object.entries({
        'resumed from storage': { kills: true },
        'resumed from a server that has moved on': { hasty: true },
      })) {
        test(`gives the same transcript when cut after any event and ${how}`, async () => {
          const whole = new Theatre(name);
          const expected = carried(comparable(await whole.play()));
          for (let cutAfter = 1; cutAfter <= whole.frames; cutAfter++) {
            const theatre = new Theatre(name, { ...options, cutAfter });
            assert.deepEqual(carried(comparable(await theatre.play())), expected, `Cut after event ${cutAfter}`);
            assert.equal(theatre.posts.length, whole.posts.length, `POSTs when cut after event ${cutAfter}`);
          }
        });
      }
    } else {
      test('is interrupted by a cut, with its text kept and no second run', async () => {
        const whole = textOf((await replay(name, frames, undefined, headers)).answer.parts);
        const isEnding = (frame) => /RUN_FINISHED|"finish_reason":"/.test(frame);
        const last = framing === 'sse' ? frames.findIndex(isEnding) : frames.length;
        for (let cutAfter = 1; cutAfter <= last; cutAfter++) {
          const theatre = new Theatre(name, { cutAfter, kills: true });
          const { status, parts } = await theatre.play();
          assert.deepEqual([status, whole.startsWith(textOf(parts)), theatre.posts.length], ['interrupted', true, 1]);
        }
      });

      // Only events have ids to go on from.
      if (framing === 'sse')
        test('gives the same transcript when cut after any event, once the host adds a resume route', async () => {
          const numbered = frames.map((frame, at) => `id: ${at + 1}\n${frame}`);
          const expected = (await replay(name, numbered)).answer;
          const rest = (headers) => numbered.slice(+headers['last-event-id']);
          for (let cutAfter = 1; cutAfter < frames.length; cutAfter++) {
            const { answer } = await replay(name, numbered.slice(0, cutAfter), rest);
            assert.deepEqual(
              [answer.status, answer.parts],
              [expected.status, expected.parts],
              `Cut after event ${cutAfter}`,
            );
          }
        });
    }
  });
}
