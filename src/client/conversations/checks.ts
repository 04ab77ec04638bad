import { AgentChatError } from '../../model/problem.js';

function checkText(name: string, value: unknown, remedy: string): void {
  if (typeof value === 'string' && value.trim()) return;
  throw new AgentChatError('config', `The conversation's ${name} is empty or is not a string. ${remedy}`);
}

export function checkId(id: unknown): void {
  checkText('id', id, 'Pass an id from listConversations().');
}

export function checkTitle(title: unknown): void {
  checkText('title', title, 'Pass the new title after the id.');
}
