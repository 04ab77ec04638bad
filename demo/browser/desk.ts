// The colleague's side of the help desk. It talks only to the server, and never to the chat on its page.
import type { Action, Line, Summary } from '../desk/wire.js';

/** The chat shows typing for 10 s after each sign of it. */
const TYPING_INTERVAL = 3000;
const STOPPED = 'The demo server has stopped. Run npm start again.';

const part = <Found extends HTMLElement>(name: string): Found => document.querySelector<Found>(`#desk-${name}`)!;
const list = part('list');
const log = part('lines');
const problem = part('problem');
const takeForm = part<HTMLFormElement>('take');
const replyForm = part<HTMLFormElement>('reply');
const nameField = takeForm.querySelector('input')!;
const replyField = replyForm.querySelector('input')!;

let conversations: Summary[] = [];
let chosenId: string | undefined;
let typedAt = -Infinity;
let source: EventSource | undefined;
/** Actions go one at a time, so that a sign of typing never follows its message. */
let acting = Promise.resolve(true);
// Nodes are kept, so that the focus stays and a screen reader reads only what is new.
const buttons = new Map<string, HTMLButtonElement>();
const rows = new Map<string, HTMLElement>();

function textIn(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text, dir: 'auto' });
}

function stateOf({ person, wantsPerson }: Summary): string {
  if (person) return `With ${person}`;
  return wantsPerson ? 'Waits for a person' : 'With the agent';
}

function addButton(id: string): HTMLButtonElement {
  const button = document.createElement('button');
  button.addEventListener('click', () => choose(id));
  buttons.set(id, button);
  list.prepend(button);
  return button;
}

function drawButton(conversation: Summary): void {
  const { id, lines, wantsPerson } = conversation;
  const button = buttons.get(id) ?? addButton(id);
  button.ariaPressed = String(id === chosenId);
  button.classList.toggle('waits', wantsPerson);
  button.replaceChildren(textIn('span', lines[0]!.text), textIn('small', stateOf(conversation)));
}

function drawLine({ id, from, name, text }: Line): void {
  if (rows.has(id)) return;
  const row = Object.assign(document.createElement('div'), { className: from });
  row.append(textIn('b', name), textIn('span', text));
  rows.set(id, row);
  log.append(row);
  log.scrollTop = log.scrollHeight;
}

function draw(): void {
  const chosen = conversations.find(({ id }) => id === chosenId);
  for (const [id, button] of buttons) button.hidden = !conversations.some((conversation) => conversation.id === id);
  conversations.forEach(drawButton);
  part('empty').hidden = conversations.length > 0;
  part('conversation').hidden = !chosen;
  const hadFocus = [takeForm, replyForm].some((form) => form.contains(document.activeElement));
  const wasTaken = takeForm.hidden;
  takeForm.hidden = !!chosen?.person;
  replyForm.hidden = !chosen?.person;
  if (hadFocus && wasTaken !== takeForm.hidden) (wasTaken ? takeForm.querySelector('button')! : replyField).focus();
  chosen?.lines.forEach(drawLine);
}

function choose(id: string | undefined): void {
  chosenId = id;
  rows.clear();
  log.replaceChildren();
  draw();
}

async function post(id: string, action: Action): Promise<boolean> {
  try {
    const request = { method: 'POST', body: JSON.stringify(action) };
    const response = await fetch(`/api/desk/${encodeURIComponent(id)}`, request);
    problem.textContent = response.ok ? '' : ((await response.json()) as { detail: string }).detail;
    return response.ok;
  } catch {
    problem.textContent = STOPPED;
    return false;
  }
}

function act(action: Action): Promise<boolean> {
  const id = chosenId!;
  return (acting = acting.then(() => post(id, action)));
}

async function reply(): Promise<void> {
  const text = replyField.value;
  if (!text.trim()) return;
  replyField.value = '';
  typedAt = -Infinity;
  if (!(await act({ type: 'say', text }))) replyField.value = text + replyField.value;
}

/** A browser has six connections to a server, so a hidden tab gives its own back. */
function follow(): void {
  source?.close();
  if (document.hidden) return;
  source = new EventSource('/api/desk');
  source.onopen = () => (problem.textContent = '');
  source.onerror = () => (problem.textContent = STOPPED);
  source.onmessage = ({ data }: MessageEvent<string>) => {
    conversations = (JSON.parse(data) as Summary[]).filter(({ lines }) => lines.length > 0);
    if (conversations.some(({ id }) => id === chosenId)) draw();
    else choose(conversations.at(-1)?.id);
  };
}

takeForm.addEventListener('submit', (event) => {
  event.preventDefault();
  void act({ type: 'take', name: nameField.value });
});
replyForm.addEventListener('submit', (event) => {
  event.preventDefault();
  void reply();
});
replyField.addEventListener('input', ({ timeStamp }) => {
  if (timeStamp - typedAt < TYPING_INTERVAL) return;
  typedAt = timeStamp;
  void act({ type: 'typing' });
});
part('hand-back').addEventListener('click', () => void act({ type: 'hand-back' }));
document.addEventListener('visibilitychange', follow);
follow();
