// A reading of a page is of no use once there is a later one. Requests then carry its brief, while the store keeps it whole.
import type { Message } from '../../model/conversation.js';
import { isPageCall, type PageCall } from '../../model/page-calls.js';
import type { Part } from '../../model/parts.js';

const hasBrief = (part: Part): part is PageCall => isPageCall(part) && part.page.brief !== undefined;

/** The one result with a brief that goes whole. */
export function latestReading(answers: (Message | undefined)[]): Part | undefined {
  return answers.findLast((answer) => answer?.parts.some(hasBrief))?.parts.findLast(hasBrief);
}

export function withBriefs(answer: Message, latest: Part | undefined): Message {
  if (!answer.parts.some(hasBrief)) return answer;
  const parts = answer.parts.map((part): Part => {
    if (!hasBrief(part) || part === latest) return part;
    return part.error === undefined ? { ...part, output: part.page.brief } : { ...part, error: part.page.brief };
  });
  return { ...answer, parts };
}
