import type { LitElement } from 'lit';
import type { Problem } from '../../model/problem.js';
import type * as Surfaces from '../a2ui/index.js';
import type * as Apps from '../apps/index.js';
import type * as Attachments from '../attachments/index.js';
import type * as Cards from '../cards/index.js';
import { ViewChunk } from '../common/view-chunk.js';
import type * as SiteBar from '../site-bar/index.js';
import type * as Threads from '../threads/index.js';

/** The views that a panel loads on first use. */
export type PanelChunks = {
  cards: ViewChunk<typeof Cards>;
  surfaces: ViewChunk<typeof Surfaces>;
  threads: ViewChunk<typeof Threads>;
  attachments: ViewChunk<typeof Attachments>;
  apps: ViewChunk<typeof Apps>;
  siteBar: ViewChunk<typeof SiteBar>;
};

/** Changes when a chunk that draws parts has loaded or failed, after which finished turns must be drawn again. */
export function stagesOf(chunks: PanelChunks): unknown[] {
  // The turns follow the cards themselves, and the others draw nothing in a turn.
  const others: unknown[] = [chunks.cards, chunks.threads, chunks.attachments, chunks.siteBar];
  const ofParts = Object.values(chunks).filter((chunk) => !others.includes(chunk));
  return ofParts.map(({ module, failed }) => [!!module, failed]);
}

export function panelChunks(host: LitElement, report: (problem: Problem) => void): PanelChunks {
  return {
    cards: new ViewChunk(host, () => import('../cards/index.js'), report),
    surfaces: new ViewChunk(host, () => import('../a2ui/index.js'), report),
    threads: new ViewChunk(host, () => import('../threads/index.js'), report),
    attachments: new ViewChunk(host, () => import('../attachments/index.js'), report),
    apps: new ViewChunk(host, () => import('../apps/index.js'), report),
    siteBar: new ViewChunk(host, () => import('../site-bar/index.js'), report),
  };
}
