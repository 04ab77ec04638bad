// Dates and times are shown as they are written, in whatever zone that is, as A2UI's own renderers do.

const DATE = /^\d{4}-\d{2}-\d{2}/;
const TIME = /(?:^|[T ])(\d{2}:\d{2})(:\d{2})?/;
/** Words in quotes, or a run of one letter. */
const TOKEN = /'([^']*)'|([yMdEHhmsa])\2*/g;

/** The date and the time of an ISO 8601 text, each as a field takes it, or empty. */
export function partsOfDate(text: string): { date: string; time: string; seconds: string } {
  const [, time = '', seconds = ':00'] = TIME.exec(text) ?? [];
  return { date: DATE.exec(text)?.[0] ?? '', time, seconds };
}

function spell(token: string, moment: Date, locale: string | undefined): string {
  const padded = (count: number): string => `${count}`.padStart(Math.min(token.length, 2), '0');
  const named = (field: 'month' | 'weekday'): string =>
    moment.toLocaleDateString(locale, { [field]: token.length > 3 ? 'long' : 'short', timeZone: 'UTC' });
  const hours = moment.getUTCHours();
  switch (token[0]) {
    case 'y':
      return `${moment.getUTCFullYear()}`.slice(token.length === 2 ? -2 : 0);
    case 'M':
      return token.length > 2 ? named('month') : padded(moment.getUTCMonth() + 1);
    case 'E':
      return named('weekday');
    case 'd':
      return padded(moment.getUTCDate());
    case 'H':
      return padded(hours);
    case 'h':
      return padded(hours % 12 || 12);
    case 'm':
      return padded(moment.getUTCMinutes());
    case 's':
      return padded(moment.getUTCSeconds());
    default:
      return hours < 12 ? 'AM' : 'PM';
  }
}

/** By a pattern of Unicode's TR35. What is no date gives nothing, as a field that is still empty does. */
export function formatDate(text: string, pattern: string, locale: string | undefined): string {
  const { date, time, seconds } = partsOfDate(text);
  const moment = new Date(`${date || '1970-01-01'}T${time || '00:00'}${seconds}Z`);
  if (!(date || time) || Number.isNaN(moment.getTime())) return '';
  const spelled = new Map<string, string>();
  return pattern.replace(TOKEN, (token, quoted?: string) => {
    if (quoted !== undefined) return quoted || "'";
    // Spelling a name is slow, and a pattern may repeat it. No token means more with more than four letters.
    const short = token.slice(0, 4);
    if (!spelled.has(short)) spelled.set(short, spell(short, moment, locale));
    return spelled.get(short)!;
  });
}
