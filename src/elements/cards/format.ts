import type { Progress, Usage } from '../../model/parts.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';

export { humanize } from '../common/names.js';

export function formatDuration({ locale }: Ui, milliseconds: number | undefined): string | undefined {
  if (milliseconds === undefined) return undefined;
  const [unit, amount] =
    milliseconds < 1000 ? ['millisecond', Math.round(milliseconds)] : ['second', milliseconds / 1000];
  return amount.toLocaleString(locale, { style: 'unit', unit, unitDisplay: 'narrow', maximumFractionDigits: 1 });
}

export function formatStep({ labels, locale }: Ui, { label = '', step, total }: Progress = {}): string | undefined {
  // A label with a number in it has counted already.
  return step && total && !/\d/.test(label)
    ? fill(labels.step, { step: step.toLocaleString(locale), total: total.toLocaleString(locale) })
    : undefined;
}

export function formatUsage(ui: Ui, usage: Usage = {}): string {
  const { labels, locale } = ui;
  const { cost, currency } = usage;
  const tokens = (label: string, count: number | undefined): string | false =>
    count !== undefined && fill(label, { count: count.toLocaleString(locale) });
  // `Intl` throws on a code of any other shape.
  const money = /^[a-z]{3}$/i.test(currency ?? '') && ({ style: 'currency', currency } as const);
  return [
    tokens(labels.tokens, usage.totalTokens),
    tokens(labels.tokensIn, usage.inputTokens),
    tokens(labels.tokensOut, usage.outputTokens),
    cost?.toLocaleString(locale, { ...money, maximumFractionDigits: 6 }),
    formatDuration(ui, usage.latency),
  ]
    .filter(Boolean)
    .join(' · ');
}
