// Why a message may end as failed or interrupted. Each cause is read from the server's log and the diary.
// Without one, the message must be answered in full.

/** The engine gives up after eight attempts in a row that bring nothing. */
const EXHAUSTING = 8;

const isGatewayError = ({ status, isGateway }) => status === 502 || status === 504 || isGateway;
const isRequestOfTurn = ({ kind }) => kind === 'send' || kind === 'decision';

const isFruitless = ({ status, fault, connection }) =>
  status >= 429 || connection?.wasCut || (!status && fault !== 'offline');

function isFinalRefusal(entry) {
  if ([400, 409, 413, 'sign-in'].includes(entry.fault)) return true;
  return entry.status === 500 && isRequestOfTurn(entry);
}

/** The cause that the time from `since` gives, in words, or nothing. */
export function causeOfFailure({ server, diary, wasEverUnfinished, wasShownRefused, hasRunRelease }, send, since) {
  const { prompt, conversationId } = send;
  // A resume or a history that names no message may have been for this one.
  const isAbout = (entry) => (entry.prompt ? entry.prompt === prompt : entry.conversationId === conversationId);
  const entries = server.log.filter((entry) => entry.at >= since && entry.kind !== 'cancel' && isAbout(entry));
  const runs = server.runs.filter((run) => run.prompt === prompt);
  const cuts = entries.filter(({ connection }) => connection?.wasCut);
  const hasDied = diary.diedSince(since);

  if (entries.some(isFinalRefusal)) return 'the server refused it';
  if (entries.filter(({ status }) => status === 401).length > (server.hasCookie ? 0 : 1)) return 'it was not signed in';
  if (server.log.some(({ fault }) => fault === 'sign-in')) return 'the server asked for a sign-in';
  if (diary.of('fail-refresh').length > 2) return 'the token could not be refreshed';
  if (diary.of('hung-refresh').length) return 'its headers never came';
  if (entries.some(({ refusedFile }) => refusedFile && !wasShownRefused(refusedFile, send))) {
    return 'the model refused a file that was not known to be bad';
  }
  if (diary.failedReads.some((at) => at >= since)) return 'its conversation could not be read';
  if (runs.at(-1)?.status === 'failed') return 'the agent failed';
  if (diary.of('absence').some(({ at }) => at >= since)) return 'it waited too long to go unasked';
  if (entries.filter(isFruitless).length + diary.of('fail-refresh').length >= EXHAUSTING) return 'the tries ran out';
  if (hasRunRelease && diary.of('erase').some(({ doneOrder }) => !doneOrder)) {
    return 'the first release takes a run up again while it erases it';
  }
  if (runs.at(-1)?.status === 'cancelled') return 'its run was cancelled';
  if (!server.canResume && (cuts.length || hasDied)) return 'its stream broke, and the server cannot resume';

  const unconfirmed = entries.filter((entry) => isRequestOfTurn(entry) && (!entry.status || isGatewayError(entry)));
  if (server.deduplicates || !(unconfirmed.length || hasDied)) return undefined;
  if (!runs.length || !server.canResume) return 'it may have arrived, and no run can be joined';
  if (diary.repeatsOf(prompt).length) return "a second attempt's run cannot be told from the first";
  if (!server.knowsLatestRunOnly) return undefined;
  if (runs.at(-1).status === 'waiting' || unconfirmed.some(({ kind }) => kind === 'decision')) {
    return 'its decision may have arrived';
  }
  const followsUnfinished = wasEverUnfinished(conversationId, prompt);
  return followsUnfinished ? 'the latest run could be that of an earlier message' : undefined;
}
