import type { labels as siteLabels } from '../../client/site-tools/labels.js';
import type { labels as alertLabels } from '../../markdown/extended/labels.js';
import { defined } from '../../model/json.js';
import type { labels as surfaceLabels } from '../a2ui/labels.js';
import type { labels as appLabels } from '../apps/labels.js';
import type { labels as attachmentLabels } from '../attachments/labels.js';
import type { labels as cardLabels } from '../cards/labels.js';
import type { labels as liveLabels } from '../live/labels.js';
import type { labels as panelLabels } from '../panel/labels.js';
import { labels as shellLabels } from '../shell/labels.js';
import type { labels as threadLabels } from '../threads/labels.js';
import type { labels as versionLabels } from '../versions/labels.js';

/** Every string that the element shows or speaks. Words in braces are filled in. */
export type Labels = typeof panelLabels &
  typeof liveLabels &
  typeof cardLabels &
  typeof surfaceLabels &
  typeof threadLabels &
  typeof attachmentLabels &
  typeof versionLabels &
  typeof alertLabels &
  typeof appLabels &
  typeof siteLabels &
  typeof shellLabels;

/** The English strings. Views add their own as they load. */
export const defaultLabels = { ...shellLabels };

/** A language other than English, once it has loaded. */
export interface Translation {
  language: string;
  direction: 'ltr' | 'rtl';
  labels?: Labels;
}

/** The host's strings, over those of the language. They inherit the defaults, since those still grow. */
export function withDefaults(labels: Partial<Labels> | undefined, translation: Translation | undefined): Labels {
  return Object.assign(Object.create(defaultLabels) as Labels, translation?.labels, defined(labels ?? {}));
}

export function fill(label: string, values: Record<string, string>): string {
  return label.replace(/{(\w+)}/g, (whole, name: string) => (Object.hasOwn(values, name) ? values[name]! : whole));
}
