// The workflows under test. Each has its chat URL at /webhook/<name>/chat.
export const UNPUBLISHED = 'draft';

const AI = '@n8n/n8n-nodes-langchain';

const node = (name, type, typeVersion, parameters, more) => ({ name, type, typeVersion, parameters, ...more });

function trigger(responseMode, options) {
  const mode = responseMode === 'responseNodes' ? 'hostedChat' : 'webhook';
  return node('Trigger', `${AI}.chatTrigger`, 1.3, { public: true, mode, options: { responseMode, ...options } });
}

const chat = (name, parameters) => node(name, `${AI}.chat`, 1.3, { options: {}, ...parameters });
const say = (name, message) => chat(name, { operation: 'send', message });
const ask = (name, message, more) => chat(name, { operation: 'sendAndWait', message, ...more });
const fail = (more) => node('Log', 'n8n-nodes-base.stopAndError', 1, { errorMessage: 'The log is full' }, more);

/** `steps` run one after another. Each of `helpers` is `[node, kind of connection, the names of those that it serves]`. */
function workflow(name, steps, helpers = []) {
  const connect = (from, type, targets) => [from.name, { [type]: [targets.map((node) => ({ node, type, index: 0 }))] }];
  const connections = [
    ...steps.slice(1).map((step, at) => connect(steps[at], 'main', [step.name])),
    ...helpers.map((helper) => connect(...helper)),
  ];
  const nodes = [...steps, ...helpers.map(([helper]) => helper)].map((step, at) => {
    return { ...step, id: `${name}-${at}`, position: [200 * at, 0], webhookId: at ? `${name}-${at}` : name };
  });
  return { name, nodes, connections: Object.fromEntries(connections), settings: { executionOrder: 'v1' } };
}

export function workflowsFor({ credentialId, refundUrl }) {
  const agent = node('Agent', `${AI}.agent`, 3, { options: {} });
  const settings = { model: { __rl: true, mode: 'id', value: 'fake' }, options: { maxRetries: 0 } };
  const credentials = { openAiApi: { id: credentialId, name: 'Model' } };
  const model = [node('Model', `${AI}.lmChatOpenAi`, 1.2, settings, { credentials }), 'ai_languageModel', ['Agent']];
  const memory = [node('Memory', `${AI}.memoryBufferWindow`, 1.3, {}), 'ai_memory', ['Agent', 'Trigger']];
  const calculator = [node('Calculator', `${AI}.toolCalculator`, 1, {}), 'ai_tool', ['Agent']];
  const hosted = trigger('responseNodes', { allowFileUploads: true });

  const approval = (more) => {
    const values = { approvalType: 'double', approveLabel: 'Pay', disapproveLabel: "Don't pay" };
    return ask('Ask', 'Refund A-17?', { responseType: 'approval', approvalOptions: { values }, ...more });
  };
  // The till counts every outcome that the workflow acts on.
  const till = node('Till', 'n8n-nodes-base.httpRequest', 4.2, {
    method: 'POST',
    url: refundUrl,
    sendBody: true,
    specifyBody: 'json',
    jsonBody: '={{ JSON.stringify({ approved: $json.data?.approved ?? $json.approved }) }}',
    options: {},
  });
  const files = "{{ Object.values($binary).map((file) => file.fileName + ' ' + file.bytes).join() || 'no file' }}";

  return [
    workflow(
      'support',
      [trigger('streaming', { loadPreviousSession: 'memory', allowFileUploads: true }), agent],
      [model, memory, calculator],
    ),
    workflow('whole', [trigger('lastNode', { allowFileUploads: true }), agent], [model]),
    workflow('logged', [trigger('streaming'), agent, fail({ onError: 'continueRegularOutput' })], [model]),
    workflow('echo', [hosted, agent, say('Tell', '={{ $json.output }}')], [model]),
    workflow('order', [
      hosted,
      say('Greet', 'Welcome.'),
      ask('Ask', 'Which **order**?'),
      say('Tell', `=Order {{ $json.chatInput }}, with ${files}.`),
    ]),
    workflow('refund', [hosted, approval(), till, say('Tell', 'Noted.')]),
    workflow('strict', [hosted, approval({ blockUserInput: true }), till, say('Tell', 'Noted.')]),
    workflow('broken', [hosted, say('Greet', 'Welcome.'), fail()]),
    workflow(UNPUBLISHED, [trigger('streaming'), agent], [model]),
  ];
}
