// Why a call goes back to the agent without having run.
import { holdsLongInteger, longIntegerIn } from '../../model/digits.js';
import type { CallPart } from '../../model/parts.js';

const NOT_JSON = 'The input is not valid JSON, so the tool was not run.';

function isJson({ input, inputText }: CallPart): boolean {
  return input === undefined ? !inputText?.trim() : typeof input !== 'string';
}

/** What to tell the agent, if this call must not run. */
export function faultOf(call: CallPart): string | undefined {
  const { name, input, exactInput, isUnknown } = call;
  if (isUnknown) return `There is no tool named "${name}". Use only the tools that were offered.`;
  if (!isJson(call)) return NOT_JSON;
  const integer = exactInput && longIntegerIn(exactInput);
  if (!integer && !holdsLongInteger(input)) return undefined;
  const subject = integer ? `The number ${integer}` : 'A number in the input';
  return `${subject} is too long to keep its digits, so the tool was not run. Quote it: give its original digits as a string, in quotes.`;
}
