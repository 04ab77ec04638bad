// What the chat and `agent-chat-sandbox.html` say to each other. An app can neither hear nor send these.

export const OF_SANDBOX = 'ui/notifications/sandbox-';

export const SANDBOX_READY = `${OF_SANDBOX}proxy-ready`;

/** Its parameters are `{html, csp, permissions}`. */
export const RESOURCE_READY = `${OF_SANDBOX}resource-ready`;

/** The visitor has clicked, tapped or typed in the app. The specification has no such message. */
export const APP_USED = `${OF_SANDBOX}used`;
