// Site tools, with which an agent reads and operates any page. They load only for a chat that has `siteTools`.
import type { Tool } from '../page-tools/built-in.js';
import { watchVisitor } from './actions/reach.js';
import { Site, type SiteOwner } from './site.js';
import { clickTool } from './tools/click.js';
import { fillTool } from './tools/fill.js';
import { openPageTool } from './tools/open-page.js';
import { pointAtTool } from './tools/point-at.js';
import { readPageTool } from './tools/read-page.js';
import { formerWebMcpTool, webMcpTools } from './webmcp/index.js';

export { liftGuard } from './actions/submit-guard.js';

watchVisitor();

/** The tools that this page offers now, by name. */
export async function siteTools(owner: SiteOwner): Promise<Record<string, Tool>> {
  const site = new Site(owner);
  return {
    ...Object.fromEntries(await webMcpTools(site)),
    read_page: readPageTool(site),
    open_page: openPageTool(site),
    click: clickTool(site),
    fill: fillTool(site),
    point_at: pointAtTool(site),
  };
}

/** What ends a call whose tool was offered earlier, and is gone. */
export function formerSiteTool(owner: SiteOwner, name: string): Tool | undefined {
  return formerWebMcpTool(new Site(owner), name);
}
