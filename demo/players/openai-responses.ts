import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { HttpError, readJson, sendJson } from '../server/http.js';
import { pieces, Recent, Run, type Pace, type Player } from './stage.js';

const Item = z.union([
  z.strictObject({
    type: z.literal('message').optional(),
    role: z.enum(['user', 'assistant', 'developer']),
    content: z.unknown(),
  }),
  z.strictObject({
    type: z.literal('mcp_approval_response'),
    approval_request_id: z.string(),
    approve: z.boolean(),
    reason: z.string().optional(),
  }),
]);
const Create = z.object({
  model: z.string(),
  stream: z.literal(true),
  input: z.array(Item).min(1),
  background: z.boolean().default(false),
  previous_response_id: z.string().optional(),
});

type OutputItem = { id: string; type: string } & Record<string, unknown>;

const FINDING = 'Heat pumps outsold gas boilers last year, and the lead is growing.';
const CITATION = { type: 'url_citation', url: 'https://example.com/heating', title: 'Heating report' };
const NOTE = { name: 'save_note', server_label: 'notes', arguments: '{"title":"Heat pumps"}' };

const newId = (prefix: string): string => `${prefix}_${randomUUID()}`;

/** One response. Its events are numbered from 0. */
class Scene {
  readonly id = newId('resp');
  readonly output: OutputItem[] = [];

  constructor(
    readonly run: Run,
    readonly settings: { model: string; background: boolean },
  ) {}

  describe(status: string): object {
    const usage = status === 'completed' ? { input_tokens: 60, output_tokens: 30, total_tokens: 90 } : undefined;
    return {
      id: this.id,
      object: 'response',
      created_at: 1,
      status,
      store: true,
      ...this.settings,
      output: this.output,
      usage,
    };
  }

  emit(kind: string, fields: object): Promise<void> {
    const type = `response.${kind}`;
    return this.run.send({ type, sequence_number: this.run.frames.length, ...fields }, { event: type });
  }

  /** `stream` emits the events between the item's start and its end. */
  async item(start: OutputItem, end: object, stream?: (place: object) => Promise<void>): Promise<void> {
    const output_index = this.output.length;
    await this.emit('output_item.added', { output_index, item: start });
    await stream?.({ output_index, item_id: start.id });
    await this.emit('output_item.done', { output_index, item: { ...start, ...end } });
    this.output.push({ ...start, ...end });
  }

  think(text: string): Promise<void> {
    const part = { type: 'summary_text', text };
    return this.item({ id: newId('rs'), type: 'reasoning', summary: [] }, { summary: [part] }, async (place) => {
      const at = { ...place, summary_index: 0 };
      await this.emit('reasoning_summary_part.added', { ...at, part: { ...part, text: '' } });
      for (const delta of pieces(text)) await this.emit('reasoning_summary_text.delta', { ...at, delta });
      await this.emit('reasoning_summary_text.done', { ...at, text });
    });
  }

  say(text: string, annotations: object[] = []): Promise<void> {
    const part = { type: 'output_text', text, annotations };
    const start = { id: newId('msg'), type: 'message', role: 'assistant', status: 'in_progress', content: [] };
    return this.item(start, { status: 'completed', content: [part] }, async (place) => {
      const at = { ...place, content_index: 0 };
      await this.emit('content_part.added', { ...at, part: { ...part, text: '', annotations: [] } });
      for (const delta of pieces(text)) await this.emit('output_text.delta', { ...at, delta, logprobs: [] });
      for (const [annotation_index, annotation] of annotations.entries()) {
        await this.emit('output_text.annotation.added', { ...at, annotation_index, annotation });
      }
      await this.emit('output_text.done', { ...at, text, logprobs: [] });
      await this.emit('content_part.done', { ...at, part });
    });
  }

  async research(): Promise<void> {
    await this.think('This needs figures from this year, so I will search.');
    const action = { type: 'search', query: 'heat pump sales' };
    const search = { id: newId('ws'), type: 'web_search_call', status: 'in_progress', action };
    await this.item(search, { status: 'completed' }, (place) => this.emit('web_search_call.searching', place));
    await this.say(FINDING, [{ ...CITATION, start_index: 0, end_index: FINDING.indexOf(',') }]);
    await this.item({ id: newId('mcpr'), type: 'mcp_approval_request', ...NOTE }, {});
  }

  async saveNote(approval_request_id: string, isApproved: boolean): Promise<void> {
    const call = { id: newId('mcp'), type: 'mcp_call', approval_request_id, ...NOTE };
    if (isApproved) await this.item(call, { output: 'Saved.' });
    await this.say(isApproved ? 'The finding is in your notes, under **Heat pumps**.' : 'Nothing was saved.');
  }
}

export function openaiResponsesPlayer(pace: Pace): Player {
  const scenes = new Recent<Scene>();
  const inBackground = (id: string): Scene => {
    if (!scenes.need(id).settings.background) throw new HttpError(400, 'This response was not made in the background.');
    return scenes.need(id);
  };
  return {
    title: 'OpenAI Responses',
    path: '/v1/responses',
    body: { model: 'scripted', background: true },
    prompt: 'Look up heat pump sales, and make a note',
    routes: {
      async 'POST /v1/responses'({ request, response }) {
        const { model, background, input, previous_response_id: previous } = await readJson(request, Create);
        const decision = input.find((item) => 'approve' in item);
        const asked = previous && scenes.need(previous).output.find(({ type }) => type === 'mcp_approval_request');
        if ((asked ? asked.id : undefined) !== decision?.approval_request_id) {
          throw new HttpError(400, 'Each approval request needs exactly one approval response.');
        }
        const scene = new Scene(new Run(pace), { model, background });
        scenes.set(scene.id, scene);
        if (!background) response.on('close', () => scene.run.cancel());
        scene.run.play(async () => {
          await scene.emit('created', { response: scene.describe('in_progress') });
          await (decision ? scene.saveNote(decision.approval_request_id, decision.approve) : scene.research());
          await scene.emit('completed', { response: scene.describe('completed') });
        });
        scene.run.pipe(response);
      },
      'GET /v1/responses/:id'({ response, url, id }) {
        const { run } = inBackground(id);
        if (url.searchParams.get('stream') !== 'true') throw new HttpError(400, 'This server only streams.');
        run.pipe(response, Number(url.searchParams.get('starting_after') ?? -1) + 1);
      },
      'POST /v1/responses/:id/cancel'({ response, id }) {
        const scene = inBackground(id);
        scene.run.cancel();
        sendJson(response, scene.describe('cancelled'));
      },
    },
  };
}
