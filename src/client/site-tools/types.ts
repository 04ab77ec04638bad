/** What the agent is about to do on the site. */
export interface SiteAction {
  /** The name of the tool, such as `click`. */
  tool: string;
  /** What it would touch. For `fill`, the function is asked about each field. */
  element?: Element;
  /** Where it would go, or send a form. Otherwise the URL of this page. */
  url: string;
}

/** The object that `siteTools` can be set to. */
export interface SiteToolsOptions {
  /** Return true to ask the visitor first, or false not to. With anything else, the chat's own rule holds. */
  needsApproval?: (action: SiteAction) => boolean | undefined | Promise<boolean | undefined>;
}
