// How the scripted agent books a return. Like a model, it knows the page only from the last reading.

export interface Move {
  words: string;
  /** Without it, the answer ends. */
  call?: { toolName: string; input: object };
}

export interface Reading {
  /** The tool that gave it. */
  toolName: string;
  text: string;
}

export function isAboutReturn(message: string): boolean {
  return /\b(return|send .*back)\b/i.test(message);
}

const calling = (words: string, toolName: string, input = {}): Move => ({ words, call: { toolName, input } });

function refOf({ text }: Reading, role: string, name: string): string | undefined {
  return new RegExp(`${role} "${name}" \\[ref=(\\w+)\\]`).exec(text)?.[1];
}

/** An order that the message names, by its number or by the last word of a product in the table. */
function orderFor(message: string, { text }: Reading): string | undefined {
  const rows = [...text.matchAll(/(A-\d{4}) \| [^|\n]*?(\w+) \|/g)];
  const named = rows.find(([, , product]) => message.toLowerCase().includes(product!.toLowerCase()));
  return /\bA-\d+/i.exec(message)?.[0].toUpperCase() ?? named?.[1];
}

function fillIn(message: string, reading: Reading): Move {
  const order = orderFor(message, reading);
  if (!order) return { words: 'Your orders are on this page. Say which to return, as in "Return my vase".' };
  const reason = /broken|damaged|cracked/i.test(message) ? 'It arrived damaged' : 'I changed my mind';
  const fields = [
    { ref: refOf(reading, 'textbox', 'Order number'), value: order },
    { ref: refOf(reading, 'combobox', 'Reason'), value: reason },
  ];
  return calling(`That is order **${order}**.`, 'fill', { fields });
}

/** `readings` are those of this answer. All but the last have been cut short. */
export function nextMoveOfReturn(message: string, readings: Reading[]): Move {
  const reading = readings.at(-1);
  if (!reading) return calling('Let me look at this page.', 'read_page');
  const button = refOf(reading, 'button', 'Book the return');
  if (!readings.some(({ toolName }) => toolName === 'fill')) {
    if (button) return fillIn(message, reading);
    return calling('I will open the form.', 'click', { ref: refOf(reading, 'link', 'Returns') });
  }
  const problem = / error="(.*?)"/.exec(reading.text)?.[1];
  if (problem) return { words: `The form says: ${problem}` };
  if (reading.toolName === 'fill') return calling('The form is ready.', 'click', { ref: button });
  const promise = /A courier .*/.exec(reading.text)?.[0];
  return { words: promise ? `Your return is booked. ${promise}` : 'I cannot tell whether the return was booked.' };
}
