// A graph that tests its reply with `if reply:` takes any text for a yes, also the word "no".

/** In the languages that the chat has labels for. */
const REFUSALS = [
  ...['false', 'n', 'no', 'nope', 'nah', 'never', 'never mind', 'not now', 'not yet', 'cancel', 'stop', 'abort'],
  ...['deny', 'denied', 'reject', 'rejected', 'decline', 'declined', 'refuse'],
  ...['nein', 'abbrechen', 'non', 'annuler', 'cancelar', 'annulla', 'não', 'nao', 'nee', 'annuleren'],
  ...['لا', 'いいえ', 'キャンセル', '아니요', '아니오', '아니', '취소', '不', '不要', '不行', '否', '取消'],
];

const SOFTENERS = 'thanks|thank you|way|please|it|that|danke|merci|gracias|grazie|obrigad[oa]|bedankt|شكرا';

/** "No, thanks" is a refusal, and "No onions" is not. */
const REFUSAL = new RegExp(
  `^(please )?((${REFUSALS.join('|')})( (${SOFTENERS}))?\\s*($|\\p{P})|(no )?(i )?(don['’]?t|do not)\\b)`,
  'iu',
);

const ASKS_FOR_WORDS = /^(please )?(wh(at|ich|ere|en|om?|y)|how|enter|type|provide|describe|tell)\b/i;
const NAMES_ITS_WORDS = /\byes\b.*\bno\b|\by\/n\b/is;

export function isRefusal(answer: string): boolean {
  return REFUSAL.test(answer.trim());
}

/** In doubt it may, since a missing boolean can run an action and a spare button cannot. */
export function mayWantBoolean(prompt: string): boolean {
  return !ASKS_FOR_WORDS.test(prompt) && !NAMES_ITS_WORDS.test(prompt);
}
