import { randomUUID } from 'node:crypto';
import { frame, pieces, Run, type Pace } from './stage.js';

type Content = Record<string, unknown>;

interface Call {
  id: string;
  name: string;
  parent?: Call;
}

/** One AgentFlow run, with what its snapshots tell. */
export class FlowRun extends Run {
  readonly root: Call = { id: `call-${randomUUID()}`, name: 'Stock assistant' };
  readonly id = `run-${randomUUID()}`;
  readonly openCalls = new Set([this.root.id]);
  readonly artifacts: Content[] = [];
  readonly payloads = new Map<string, unknown>();
  approvals: Content[] = [];
  questions: Content[] = [];
  text = '';

  constructor(
    pace: Pace,
    readonly clock: { seq: number },
    readonly message: { id: string; text: string },
    readonly verbose: boolean,
  ) {
    super(pace);
  }

  call(name: string, parent = this.root): Call {
    const id = `call-${randomUUID()}`;
    this.openCalls.add(id);
    return { id, name, parent };
  }

  /** `change` is applied with the event, so that a snapshot never lags behind it. */
  async event(type: string, call: Call, content: unknown, kind?: string, change?: () => void): Promise<void> {
    await this.pause();
    if (call.parent && !this.openCalls.has(call.id)) return;
    change?.();
    if (type === 'end' || type === 'error') this.openCalls.delete(call.id);
    const seq = ++this.clock.seq;
    const isChatter = call.parent && (/^(start|end|error)$/.test(type) || typeof content === 'string');
    if (isChatter && !this.verbose) return;
    const ids = { call_id: call.id, parent_call_id: call.parent?.id ?? null, root_call_id: this.root.id };
    const metadata = { display_name: call.name, content_type: kind };
    this.write(frame({ type, ...ids, content, timestamp: new Date(), seq, metadata }, { id: seq }));
  }

  async say(text: string, kind = 'markdown', call = this.root): Promise<void> {
    const isAnswer = call === this.root && kind === 'markdown';
    for (const piece of pieces(text)) {
      await this.event('delta', call, piece, kind, () => (this.text += isAnswer ? piece : ''));
    }
  }

  live(call: Call, type: string, content: Content): Promise<void> {
    return this.event('delta', call, { type, ...content }, type);
  }

  cancelCall(id: string): void {
    this.openCalls.delete(id);
    if (id === this.root.id) return this.cancel();
    const ids = { call_id: id, parent_call_id: this.root.id, root_call_id: this.root.id };
    this.write(frame({ type: 'end', ...ids, content: { status: 'cancelled' }, seq: ++this.clock.seq }));
  }
}

const LOW_STOCK = [
  { item: 'Inner tube 700×28', left: 6, order: 120 },
  { item: 'Brake pads, resin', left: 9, order: 60 },
  { item: 'Chain, 11-speed', left: 3, order: 24 },
];

/** A tool that is the root of its own run. */
export async function countStock(run: FlowRun): Promise<void> {
  run.root.name = 'count_stock';
  await run.event('start', run.root, {});
  await run.live(run.root, 'tool_progress', { message: 'Counting shelves', step: 1, total: 1 });
  await run.event('end', run.root, { result: { low: LOW_STOCK } });
}

export async function restock(run: FlowRun): Promise<void> {
  const { root } = run;
  await run.event('start', root, {});
  await run.say('Find what is low first. An order costs money, so it needs approval.', 'reasoning');
  await audit(run);
  const delivery = await askDelivery(run);
  await draftOrder(run, delivery);
  const placed = await placeOrder(run, delivery);

  await run.say('Some parts are low.');
  await run.event('refinement', root, { reason: 'The draft names no parts.' }, undefined, () => (run.text = ''));
  await run.say(
    `Three parts will run out this week: **inner tubes**, **brake pads** and **chains**.\n\n${
      placed ? `The order is placed, with delivery: ${delivery}.` : 'No order was placed. The draft is kept above.'
    }`,
  );
  const metrics = { input_tokens: 1840, output_tokens: 212, total_tokens: 2052, cost_usd: 0.0087, duration_ms: 5400 };
  await run.event('end', root, { result: run.text, metrics });
}

async function audit(run: FlowRun): Promise<void> {
  const auditor = run.call('Stock auditor');
  await run.event('start', auditor, { agent_name: 'stock_auditor', input: 'List parts with under a week of stock' });
  const count = run.call('Count stock', auditor);
  await run.event('start', count, { tool_name: 'count_stock', arguments: { site: 'north' } });
  for (const [at, row] of LOW_STOCK.entries()) {
    await run.live(count, 'tool_progress', { message: 'Counting the aisles', step: at + 1, total: 3 });
    await run.live(count, 'tool_result_delta', { text: `${row.item}: ${row.left} left\n` });
    await run.pause(3);
  }
  await run.event('end', count, { result: LOW_STOCK });
  const forecast = run.call('Read forecast', auditor);
  await run.event('start', forecast, { tool_name: 'read_forecast', arguments: { weeks: 2 } });
  await run.event('error', forecast, { message: 'The forecast service timed out.', code: 'timeout' });
  await run.say('Three parts are low. Without a forecast I used last month’s sales.', 'markdown', auditor);
  await run.event('end', auditor, { result: { low: 3 }, metrics: { total_tokens: 640 } });
}

async function askDelivery(run: FlowRun): Promise<string> {
  const question_id = `question-${randomUUID()}`;
  const question = { question_id, question: 'How soon do you need the parts?', options: ['Tomorrow', 'Within a week'] };
  await run.event('question_required', run.root, question, undefined, () => (run.questions = [question]));
  const answer = await run.replyTo<string>(question_id);
  const outcome = answer ? 'question_answered' : 'question_timeout';
  await run.event(outcome, run.root, { question_id, answer }, undefined, () => (run.questions = []));
  return answer ?? 'Within a week';
}

async function draftOrder(run: FlowRun, delivery: string): Promise<void> {
  const artifact = { artifact_id: `artifact-${randomUUID()}`, artifact_type: 'purchase_order', title: 'Order draft' };
  await run.event('artifact_started', run.root, artifact);
  await run.event('artifact_progress', run.root, { ...artifact, message: 'Pricing 3 lines' });
  await run.live(run.root, 'artifact_progress', { artifact_id: artifact.artifact_id, message: 'Adding up' });
  await run.live(run.root, 'artifact_result_delta', { artifact_id: artifact.artifact_id, text: '204 parts' });
  const done = { ...artifact, stream_status: 'complete', has_renderable_payload: true, message_id: run.message.id };
  run.payloads.set(artifact.artifact_id, { delivery, total: '€1,164', lines: LOW_STOCK });
  await run.event('artifact_completed', run.root, done, 'json', () => run.artifacts.push(done));
}

async function placeOrder(run: FlowRun, delivery: string): Promise<boolean> {
  const reserve = { approval_id: `approval-${randomUUID()}`, tool_name: 'reserve_shelf', reason: 'It costs nothing.' };
  await run.event('approval_bypassed', run.root, reserve);

  const call = run.call('Place order');
  const approval_id = `approval-${randomUUID()}`;
  const approval = { approval_id, tool_name: 'place_order', arguments: { lines: 3, total: '€1,164', delivery } };
  await run.event('start', call, approval);
  await run.event('approval_required', call, approval, undefined, () => (run.approvals = [approval]));
  await run.event('approval_escalated', call, { approval_id });
  const reply = await run.replyTo<{ decision: string; reason?: string }>(approval_id);
  const outcome = `approval_${reply?.decision ?? 'timeout'}`;
  await run.event(outcome, call, { approval_id, reason: reply?.reason }, undefined, () => (run.approvals = []));
  const placed = reply?.decision === 'approved' && run.openCalls.has(call.id);
  await run.event('end', call, placed ? { result: { order: 'PO-2291' } } : { status: 'cancelled' });
  return placed;
}
