/** Making a format costs far more than using it. */
const formats = new Map<string, Intl.DateTimeFormat>();

export function isToday(date: Date): boolean {
  return date.toDateString() === new Date().toDateString();
}

/** The time of day, with the date unless that is today. */
export function formatTime(date: Date, locale?: string): string {
  const dateStyle = isToday(date) ? undefined : 'medium';
  // A format keeps its time zone, which a traveller's device changes.
  const key = `${locale} ${dateStyle} ${new Date().getTimezoneOffset()}`;
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(locale, { dateStyle, timeStyle: 'short' }));
  // A format throws for a date that is none.
  return Number.isNaN(date.getTime()) ? String(date) : formats.get(key)!.format(date);
}
