import type {} from '../../src/elements/agent-chat.js';

const chat = document.querySelector('agent-chat')!;

// A model behind Chat Completions runs no tool itself, so the one in that player's scene is the page's.
if (chat.protocol === 'openai') {
  chat.tools = {
    explain_query: {
      title: 'Check the query',
      description: 'Gives the plan for a query on a table',
      inputSchema: { type: 'object', properties: { table: { type: 'string' } }, required: ['table'] },
      repeatable: true,
      execute: ({ table }) => ({ table, plan: 'One scan, grouped by month' }),
    },
  };
}
