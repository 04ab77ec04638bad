import type { Config } from '../../model/config.js';
import type { Problem } from '../../model/problem.js';
import { shownUrl } from '../../model/url.js';

export const FAILED: Problem = {
  code: 'agent',
  message: 'The server says that this run failed. Send the message again.',
  label: 'tryAgain',
};

export const NOT_RESUMABLE: Problem = {
  code: 'interrupted',
  message: 'The connection was lost, and the server cannot resume this answer. Retry to ask again.',
};

export const FRUITLESS: Problem = {
  code: 'interrupted',
  message: 'The server keeps closing the connection without sending more. Retry to reconnect.',
};

export const UNCONFIRMED_REQUEST: Problem = {
  code: 'interrupted',
  message: 'The connection was lost before the server replied, so it may or may not have this. Retry to send it again.',
  label: 'unconfirmed',
};

export const UNCONFIRMED_ACTION: Problem = {
  code: 'interrupted',
  message: 'The connection was lost before the server confirmed this. Send it again if the agent still waits.',
};

export const STALE: Problem = {
  code: 'limit',
  message: 'This waited too long to be sent unasked. Send it again, or raise limits.unsent.',
  label: 'tryAgain',
};

export const RESULT_SHORTENED: Problem = {
  code: 'limit',
  message: "A tool's result was too long for the server, so the agent gets only its start. Have the tool return less.",
};

/** A provider's words about tokens or billing are not for the visitor, who reads a label instead. */
function withAdvice({ code, message }: Problem, advice: string): Problem {
  return { code, message: `${message.replace(/\.?$/, '.')} ${advice}` };
}

export function outgrownProblem(problem: Problem): Problem {
  return {
    ...withAdvice(problem, 'The conversation has grown too long. Start a new conversation.'),
    label: 'outgrown',
  };
}

export function tooMuchProblem(problem: Problem): Problem {
  return problem.refusal ? { ...withAdvice(problem, 'Send a shorter message.'), label: 'tooMuch' } : problem;
}

export function shrunkProblem(problem: Problem): Problem {
  const advice = "Retry and later messages go without earlier files, and with only the start of tools' long results.";
  return { ...withAdvice(problem, advice), label: 'tryAgain' };
}

export function noCreditProblem(problem: Problem): Problem {
  const advice = "The account with the model's provider has no credit left. Add some, and then retry.";
  return { ...withAdvice(problem, advice), situation: 'unavailable' };
}

/** Why a server that answers a probe gives a request no reply. */
export function blockedProblem(config: Config, origin: string): Problem {
  const urls = [config.endpoint, ...Object.values(config.routes)];
  if (urls.every((url) => url.startsWith(`${origin}/`))) {
    const remedy = "Check the proxy's limits on size and time, then retry.";
    return { code: 'http', message: `${shownUrl(config.endpoint)} is reachable, but breaks the connection. ${remedy}` };
  }
  const message =
    `${shownUrl(config.endpoint)} is reachable, but the browser could not read a reply. Most likely CORS refuses it: ` +
    `the server must answer OPTIONS, and send Access-Control-Allow-Origin: ${origin} ` +
    'and Access-Control-Allow-Headers for the headers that the protocol uses. So must a sign-in proxy in front of it.';
  return { code: 'cors', message };
}
