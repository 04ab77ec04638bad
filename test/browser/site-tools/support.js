// Site tools on a part of this page, with no chat around them.
import { siteTools } from '../../../src/client/site-tools/index.js';
import { Result } from '../../support/site-agent.js';

let pages = 0;
let shown;

afterEach(() => {
  shown?.over.abort();
  shown?.root.remove();
  scrollTo(0, 0);
});

/** Shows the HTML. `owner` replaces what the chat would give, such as `options`. */
export async function show(html, owner = {}) {
  const root = document.createElement('div');
  const over = new AbortController();
  const conversationId = `conversation-${++pages}`;
  const page = { root, problems: [], submits: 0, find: (selector) => root.querySelector(selector) };
  shown = { root, over };
  root.setHTMLUnsafe(html);
  root.addEventListener('submit', (event) => {
    event.preventDefault();
    page.submits++;
  });
  document.body.append(root);
  await Promise.all(
    [...root.querySelectorAll('iframe')].map((frame) => new Promise((onload) => (frame.onload = onload))),
  );
  const tools = await siteTools({
    options: () => ({}),
    labels: () => undefined,
    scope: 'test',
    conversationId: () => conversationId,
    turns: () => [],
    problem: (problem) => page.problems.push(problem),
    ...owner,
  });
  let calls = 0;

  /** Plans a call. `run` carries it out, after an approval if it needs one. */
  page.plan = async ({ tool, input }) => {
    const call = { key: `${conversationId} ${++calls}`, input: input ?? {}, over: over.signal };
    const plan = await tools[tool].plan(call);
    async function run() {
      const final = plan.needsApproval ? await tools[tool].plan({ ...call, approved: plan.description ?? '' }) : plan;
      const { output, error } = await final.run(over.signal);
      return new Result({ output, errorText: error });
    }
    return { ...plan, run };
  };
  /** What the next page makes of the last call, as if this one had gone. */
  page.resume = (tool, signal = over.signal) =>
    tools[tool].resume({ key: `${conversationId} ${calls}`, input: {} }, signal);
  page.stop = () => over.abort();
  page.call = async (call) => (await page.plan(call)).run();
  page.read = (input) => page.call({ tool: 'read_page', input });
  return page;
}

/** The lines that the page itself gave, with each ref as `[]`. */
export function linesOf({ text }) {
  const lines = text.replace(/\[ref=e\d+\]/g, '[]').split('\n');
  return lines.slice(
    lines.findIndex((line) => line.startsWith('Title:')) + 1,
    lines.indexOf("[End of the page's words.]"),
  );
}
