const FENCE = '```';

const TOUR = `This answer is scripted, and slow on purpose. **Try to lose it**: open another page of this site, reload, or drop the connection.

## Why it keeps coming

1. **A service worker holds the stream.** The request does not belong to this page, so leaving the page does not end it.
2. **Each word is stored before you see it.** The next page reads the conversation from IndexedDB, then follows it live.
3. **Your message is stored first.** It gets its id once, waits while you are offline, and goes out in order.

## What happens when

| You | The chat |
| --- | --- |
| Follow a link or reload | Carries on, with no new request |
| Open a second tab | Shows the same answer over one connection |
| Lose the network | Reconnects and catches up |
| Send while offline | Queues the message and delivers it later |
| Press Stop | Cancels the run on the server |

## All that a page needs

${FENCE}html
<script src="/agent-chat/agent-chat.js"></script>
<agent-chat endpoint="/api/v1/agent/demo/chat"></agent-chat>
${FENCE}

Leaving is not stopping. Only the server's own ending counts as done, so an answer that was cut short is never passed off as a whole one. Where a server cannot resume, the text so far stays and you are offered Retry.

That is the end of the answer. Wherever you went in the meantime, no word above is missing or doubled.`;

const EMBED = `Copy the built files to your site, then add two lines to each page:

${FENCE}html
<script src="/agent-chat/agent-chat.js"></script>
<agent-chat endpoint="/api/chat" protocol="ai-sdk"></agent-chat>
${FENCE}

If your server wants a token, hand over a function. It is called again after a 401 or 403, and its result is never stored:

${FENCE}js
const chat = document.querySelector('agent-chat');
chat.headers = async () => ({ Authorization: 'Bearer ' + (await getToken()) });
${FENCE}

- [x] Serve \`agent-chat-sw.js\` from your own origin
- [x] Set \`endpoint\` and \`protocol\`
- [ ] Add \`launcher\` if you want a corner button

The [Embed](/embed) page has more.`;

const BACKENDS = `One attribute chooses the protocol:

| \`protocol\` | After a lost connection |
| --- | --- |
| \`ai-sdk\` | Replays the run out of sight, given a resume route |
| \`ag-ui\` | Continues, given a resume route |
| \`langgraph\` | Continues from the last event |
| \`openai\` | Continues, given a resume route |
| \`openai-responses\` | Continues a background response |
| \`n8n\` | Continues a workflow with Chat nodes |
| \`chatkit\` | Continues, given a resume route |
| \`adk\` | Continues, given a resume route |
| \`text\` | Keeps the text and offers Retry |
| \`agentflow\` | Rebuilds from the server's snapshot |
| \`inkeep\` | Replays the run out of sight |
| \`flowai\` | Continues, given a resume route |
| \`zeta-alpha\` | Continues from the last snapshot |

Navigation needs nothing from any of them, since the connection stays open. The [Protocols](/protocols) page plays each one.`;

const ARABIC = `هذه إجابة مُعدّة مسبقًا، وتُكتب من اليمين إلى اليسار.

## لماذا لا تضيع الإجابة؟

1. **يبقى الاتصال مفتوحًا** عند الانتقال إلى صفحة أخرى.
2. **تُحفظ كل كلمة** قبل أن تظهر لك.
3. **تنتظر رسالتك** حتى تعود الشبكة، ثم تُرسل مرة واحدة.

أما الشيفرة فتبقى من اليسار إلى اليمين:

${FENCE}html
<agent-chat locale="ar"></agent-chat>
${FENCE}`;

const TOPICS: [RegExp, string][] = [
  [/\p{Script=Arabic}/u, ARABIC],
  [/\b(embed|install|add it)\b/i, EMBED],
  [/\b(backends?|protocols?)\b/i, BACKENDS],
];

/** The prepared answer for a question and the names of its attachments. */
export function answerTo(question: string, files: string[]): string {
  if (files.length > 0) {
    const list = files.map((name) => `- \`${name.replaceAll('`', "'")}\``).join('\n');
    return `The server received:\n\n${list}\n\nA script cannot read files, but a real model would be given them.`;
  }
  return TOPICS.find(([pattern]) => pattern.test(question))?.[1] ?? TOUR;
}
