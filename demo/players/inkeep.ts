import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { HttpError, readJson, sendJson } from '../server/http.js';
import { pieces, Recent, Run, type Pace, type Player } from './stage.js';

const Approval = z.object({ id: z.string(), approved: z.boolean(), reason: z.string().optional() });
const Part = z.object({ type: z.string(), text: z.string().optional(), approval: Approval.optional() });
const Message = z.object({ id: z.string().optional(), role: z.string(), parts: z.array(Part) });
const Chat = z.object({ conversationId: z.string(), messages: z.array(Message).min(1) });

interface Stored {
  id?: string;
  role: string;
  parts: unknown[];
}

async function refund(run: Run, answer: Stored, emitsOperations: boolean): Promise<void> {
  const operation = async (type: string, subAgentId: string, data: unknown): Promise<void> => {
    const details = { timestamp: Date.now(), subAgentId, data };
    if (emitsOperations) await run.send({ type: 'data-operation', data: { type, details } });
  };
  const keep = async (chunk: unknown): Promise<void> => {
    await run.send(chunk);
    answer.parts.push(chunk);
  };
  const say = async (text: string): Promise<void> => {
    for (const delta of pieces(text)) {
      await run.send({ type: 'text-delta', id: answer.id, delta });
      answer.parts.push({ type: 'text', text: delta });
    }
  };
  const speak = async (text: string): Promise<void> => {
    await run.send({ type: 'text-start', id: answer.id });
    await say(text);
    await run.send({ type: 'text-end', id: answer.id });
  };
  const call = async (toolName: string, agent: string, input: unknown): Promise<string> => {
    const toolCallId = `call-${randomUUID()}`;
    await run.send({ type: 'tool-input-start', toolCallId, toolName });
    await run.send({ type: 'tool-input-delta', toolCallId, inputTextDelta: JSON.stringify(input) });
    await run.send({ type: 'tool-input-available', toolCallId, toolName, input });
    await operation('tool_call', agent, { toolName, toolCallId, input });
    return toolCallId;
  };

  await run.send({ type: 'start', messageId: answer.id });
  await run.send({ type: 'data-operation', data: { type: 'agent_initializing', details: { agentId: 'help-desk' } } });
  const thought = { type: 'text', content: 'A double charge belongs to billing.' };
  await operation('agent_reasoning', 'front-desk', { parts: [thought] });
  await operation('transfer', 'front-desk', {
    fromSubAgent: 'front-desk',
    targetSubAgent: 'billing',
    reason: 'A refund',
  });
  await run.send({ type: 'data-summary', data: { type: 'progress', label: 'Looking through your invoices' } });

  const delegation = { delegationId: `task-${randomUUID()}`, fromSubAgent: 'billing', targetSubAgent: 'ledger' };
  await operation('delegation_sent', 'billing', { ...delegation, taskDescription: 'Find charges made twice in May' });
  const search = await call('search_invoices', 'ledger', { month: 'May' });
  const output = { invoices: ['INV-5521', 'INV-5522'], sameAmount: true };
  await run.pause(4);
  await run.send({ type: 'tool-output-available', toolCallId: search, output });
  await operation('tool_result', 'ledger', { toolName: 'search_invoices', toolCallId: search, output, duration: 480 });
  const returned = { ...delegation, fromSubAgent: 'ledger', targetSubAgent: 'billing' };
  await operation('delegation_returned', 'ledger', { ...returned, result: 'INV-5522 repeats INV-5521.' });

  const summaryData = { invoice: 'INV-5522', amount: '€49.00' };
  const artifact = { artifactId: `artifact-${randomUUID()}`, toolCallId: search };
  const about = { name: 'Duplicate invoice', description: 'The second charge of 3 May', type: 'invoice' };
  await keep({ type: 'data-artifact', data: { ...artifact, ...about, data: summaryData } });
  const data = { plan: 'Team, monthly', card: 'ending 4410', scan: 'blob://invoices/5522' };
  await operation('artifact_saved', 'billing', { ...artifact, artifactType: 'invoice', summaryData, data });

  const toolCallId = await call('refund_invoice', 'billing', summaryData);
  const approvalId = `aitxt-${toolCallId}`;
  await run.send({ type: 'tool-approval-request', approvalId, toolCallId });
  const approved = await run.replyTo<boolean>(approvalId);
  const outcome = approved ? { type: 'tool-output-available', output: { refund: 'RF-883' } } : undefined;
  await run.send({ type: 'tool-output-denied', toolCallId, ...outcome });

  const before = `You were charged twice on 3 May. ${approved ? 'The second charge is refunded:' : 'Nothing was refunded:'}`;
  const component = { name: 'RefundStatus', props: { ...summaryData, status: approved ? 'refunded' : 'open' } };
  const after = approved ? 'It reaches your card within **five working days**.' : 'Ask again whenever you are ready.';
  await speak(before);
  await keep({ type: 'data-component', id: 'refund', data: component });
  await speak(after);
  await operation('agent_generate', 'billing', {
    generationType: 'mixed_generation',
    parts: [
      { type: 'text', content: before },
      { type: 'data_component', data: component },
      { type: 'text', content: after },
    ],
  });
  await operation('compression', 'billing', { reason: 'automatic', contextSizeBefore: 9100, contextSizeAfter: 2300 });
  await run.send({ type: 'data-operation', data: { type: 'completion', details: { agent: 'billing', iteration: 2 } } });
  await run.send('[DONE]');
}

export function inkeepPlayer(pace: Pace): Player {
  const conversations = new Recent<{ run: Run; messages: Stored[] }>();
  return {
    title: 'Inkeep',
    path: '/api/chat',
    prompt: 'I think I was charged twice in May',
    routes: {
      async 'POST /api/chat'({ request, response }) {
        const { conversationId, messages: sent } = await readJson(request, Chat);
        const approval = sent.flatMap(({ parts }) => parts).find((part) => part.approval)?.approval;
        if (approval) {
          const isFirst = conversations.need(conversationId).run.reply(approval.id, approval.approved);
          return sendJson(response, { success: true, results: [{ ...approval, alreadyProcessed: !isFirst }] });
        }
        const message = sent.at(-1)!;
        const messages = conversations.get(conversationId)?.messages ?? [];
        if (messages.some(({ id }) => id === message.id)) throw new HttpError(409, 'This message id is taken.');
        const answer = { id: `answer-${randomUUID()}`, role: 'assistant', parts: [] };
        const run = new Run(pace);
        conversations.set(conversationId, { run, messages: [...messages, message, answer] });
        run.play(() => refund(run, answer, request.headers['x-emit-operations'] === 'true')).pipe(response);
      },
      'GET /v1/conversations/:id/stream': ({ response, id }) => conversations.need(id).run.pipe(response),
      'GET /v1/conversations/:id'({ response, id }) {
        const { run, messages: all } = conversations.need(id);
        const messages = run.status === 'running' ? all.slice(0, -1) : all;
        sendJson(response, { data: { id, messages }, pagination: { page: 1, pages: 1, total: messages.length } });
      },
    },
  };
}
