import type { LitElement } from 'lit';
import type { Problem } from '../../model/problem.js';
import type * as Attachments from '../attachments/index.js';
import type * as Cards from '../cards/index.js';
import { ViewChunk } from '../common/view-chunk.js';
import type * as Threads from '../threads/index.js';

/** The views that a panel loads on first use. */
export type PanelChunks = {
  cards: ViewChunk<typeof Cards>;
  threads: ViewChunk<typeof Threads>;
  attachments: ViewChunk<typeof Attachments>;
};

export function panelChunks(host: LitElement, report: (problem: Problem) => void): PanelChunks {
  return {
    cards: new ViewChunk(host, () => import('../cards/index.js'), report),
    threads: new ViewChunk(host, () => import('../threads/index.js'), report),
    attachments: new ViewChunk(host, () => import('../attachments/index.js'), report),
  };
}
