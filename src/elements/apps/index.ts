// MCP Apps. This loads only where the host has named a sandbox, and an answer has an app.
import { css } from 'lit';
import { findPart } from '../../model/change.js';
import { isObject } from '../../model/json.js';
import type { AppLink, CallPart, DataPart } from '../../model/parts.js';
import type { Ui } from '../common/ui.js';
import { lasting } from '../interactive/lasting.js';
import { keyOfPart, type Seat } from '../interactive/seat.js';
import { AppView } from './app-view.js';

export { labels } from './labels.js';

export function renderApp(ui: Ui, seat: Seat, part: CallPart | DataPart, link: AppLink): unknown {
  const holder = findPart(seat.message.parts, link.partId);
  const event = holder?.type === 'data' && isObject(holder.data) ? holder.data : {};
  return lasting(ui, seat, part, (_, view) => new AppView(ui, view, { part, link, event }, keyOfPart(seat, part)));
}

export const styles = [
  css`
    .app {
      box-sizing: content-box;
      overflow: hidden;
    }
    .app.framed {
      border: 1px solid var(--_border);
      border-radius: var(--_radius);
    }
    .app > iframe {
      display: block;
      width: 100%;
      height: 100%;
      border: 0;
    }
    .call ~ div > :is(.app, .notice) {
      margin-block: 8px;
    }
  `,
];
