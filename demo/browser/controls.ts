import type {} from '../../src/elements/agent-chat.js';

const chat = document.querySelector('agent-chat')!;
const unreachable = document.querySelector<HTMLInputElement>('#unreachable')!;
const note = document.querySelector('#note')!;
const source = note.textContent;
let clearing: ReturnType<typeof setTimeout> | undefined;

function tell(news: string): void {
  note.textContent = news;
  clearTimeout(clearing);
  clearing = setTimeout(() => (note.textContent = source), 6000);
}

/** Has the server cause a fault, and reports in the words that `describe` gives for the connections it broke. */
async function cause(fault: string, value: boolean, describe: (dropped: number) => string): Promise<void> {
  try {
    const response = await fetch(`/faults/${fault}`, { method: 'POST', body: String(value) });
    tell(describe(((await response.json()) as { dropped: number }).dropped));
  } catch {
    tell('The demo server has stopped. Run npm start again.');
  }
}

function describeDrop(dropped: number): string {
  if (dropped === 0) return 'No connection is open. Ask something, and drop it mid-answer.';
  return `Dropped ${dropped} ${dropped === 1 ? 'connection' : 'connections'}.`;
}

async function switchAgent(isUnreachable: boolean): Promise<void> {
  const news = isUnreachable ? 'The agent is unreachable. Messages will wait.' : 'The agent is back.';
  await cause('unreachable', isUnreachable, () => news);
  // The chat would find out by itself, but its waits grow. At other times, retry() would ask a failed question again.
  if (!isUnreachable && (chat.status === 'reconnecting' || chat.status === 'offline')) await chat.retry();
}

document.querySelector('#drop')!.addEventListener('click', () => void cause('drop', true, describeDrop));
unreachable.addEventListener('change', () => void switchAgent(unreachable.checked));
