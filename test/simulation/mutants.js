// Bugs that the simulation must catch. Each replaces `find` in a file under src/ as that file loads.
// `on` names the kinds of server that can show it, where not all can.
// After adding one, run `npm run test:mutants -- --search` to store a schedule that catches it.
const REPLAYING = ['replay', 'replay, continued'];

const PAGE_TOOLS = ['page tools'];

const VERSIONS = ['versions'];

const LIVE = ['live'];

export const MUTANTS = {
  'live: a message is lost, since its cursor is stored before it': {
    file: 'engine/live/listener.ts',
    find: 'await this.#owner.store(posts, cursor, config);',
    replace: '{ await this.#owner.store([], cursor, config); await this.#owner.store(posts, cursor, config); }',
    on: LIVE,
  },
  'live: a message is doubled when the server sends it again': {
    file: 'engine/live/receive.ts',
    find: 'if (known) return known;',
    replace: 'if (known && isHandoff) return known;',
    on: LIVE,
  },
  'live: a message is misdelivered, since a tab listens again with the cookies of the next user': {
    file: 'engine/live/listener.ts',
    find: '!config.hasHeaders && (await this.#owner.isDisplaced())',
    replace: 'false',
    on: LIVE,
  },
  'live: each engine has a connection of its own': {
    file: 'engine/live/listeners.ts',
    find: '`agent-chat-live ${scope.name} ${id}`',
    replace: '`agent-chat-live ${scope.name} ${id} ${subscription.client}`',
    on: LIVE,
  },
  'a hidden version loses what followed it': {
    file: 'engine/drive/versions.ts',
    find: 'keep(journal, hidden);',
    replace: 'keep(journal, [turn]);',
    on: VERSIONS,
  },
  'a version that is shown again stays stored as hidden': {
    file: 'engine/drive/versions.ts',
    find: 'journal.setExtra(name, undefined);',
    replace: '',
    on: VERSIONS,
  },
  'a repeated Regenerate makes two versions': {
    file: 'engine/drive/versions.ts',
    find: 'if (turn.commands?.includes(command.id)) return;',
    replace: '',
    on: VERSIONS,
  },
  'an edit joins the run of a hidden version': {
    file: 'engine/drive/rejoin.ts',
    find: 'withHiddenRuns(journal)',
    replace: 'journal.turns',
    on: VERSIONS,
  },
  'a failed write loses a hidden version': {
    file: 'engine/store/saver.ts',
    find: 'this.#whole.clear();',
    replace: 'this.#whole.clear(); this.extras.clear();',
    on: VERSIONS,
  },
  "an edit drops the message's files": {
    file: 'engine/drive/versions.ts',
    find: "part.type !== 'text'",
    replace: 'false',
    on: VERSIONS,
  },
  'a request carries only the loaded turns': {
    file: 'engine/drive/send.ts',
    find: 'if (protocol.sendsHistory)',
    replace: 'if (false)',
    on: ['replay'],
  },
  'a failed read sends half the history': {
    file: 'engine/store/journal.ts',
    find: 'first, Infinity);',
    replace: 'first, Infinity).catch(() => undefined); if (!older) return;',
    on: ['replay'],
  },
  'a failed read passes for an empty conversation': {
    file: 'engine/store/problems.ts',
    find: 'if (!isLasting(error)) throw',
    replace: 'if (false) throw',
    on: ['replay'],
  },
  'an erased answer runs on': {
    file: 'engine/host/last-cancels.ts',
    find: 'return mayBeRunning ? config :',
    replace: 'return false ? config :',
  },
  'Stop does nothing': {
    file: 'engine/turn/next.ts',
    find: '...ALWAYS, stop, decide,',
    replace: '...ALWAYS, decide,',
  },
  'Stop sends no cancel': {
    file: 'engine/turn/person.ts',
    find: "if (mayBeRunning) draft.addAction({ type: 'cancel', config, queuedAt: facts.now });",
    replace: '',
  },
  'a cancel is lost on a restart': {
    file: 'engine/store/store.ts',
    find: 'const byOrder =',
    replace:
      "for (const turn of turns) turn.actions = turn.actions?.filter(({ type }) => type !== 'cancel'); const byOrder =",
  },
  'Retry does nothing': {
    file: 'engine/turn/next.ts',
    find: '...ALWAYS, retry: retryWithCalls, regenerate,',
    replace: '...ALWAYS, regenerate,',
  },
  'Approve is stored and sent as Deny': {
    file: 'engine/turn/person.ts',
    find: "decision.approved ? 'approved' : 'denied'",
    replace: "'denied'",
  },
  'Retry-After is ignored': {
    file: 'engine/net/backoff.ts',
    find: 'wait.retryAfter ?? 0',
    replace: '0',
  },
  'commands are not deduplicated': {
    file: 'engine/turn/next.ts',
    find: 'if (commandId && commands.includes(commandId)) return draft;',
    replace: '',
  },
  'clear leaves records': {
    file: 'engine/store/store.ts',
    find: 'this.#keys.turns(id), this.#keys.journals(id)];',
    replace: 'this.#keys.journals(id)];',
  },
  "any resume is taken for this turn's run": {
    file: 'engine/drive/rejoin.ts',
    find: "joinsOwnRun(withHiddenRuns(journal), turn, request, protocol.resumes === 'snapshot')",
    replace: 'true',
    on: REPLAYING,
  },
  'a replay shows before it has caught up': {
    file: 'engine/stream/catch-up.ts',
    find: "if (protocol.resumes !== 'replay' || turn.run.step !== 'open') return true;",
    replace: 'return true;',
    on: REPLAYING,
  },

  'Deny is stored and sent as Approve': {
    file: 'engine/turn/person.ts',
    find: "decision.approved ? 'approved' : 'denied'",
    replace: "'approved'",
  },
  "a denial's reason is dropped": {
    file: 'engine/turn/person.ts',
    find: 'decision.reason || undefined',
    replace: '(decision.approved && decision.reason) || undefined',
  },
  "a question's answer is dropped": {
    file: 'engine/turn/person.ts',
    find: 'answer: decision.answer }',
    replace: "answer: '' }",
    on: ['snapshot'],
  },
  'a request leaves before it is stored as sent': {
    file: 'engine/turn/next.ts',
    find: "draft.setRun({ step: 'sent', unconfirmed: undefined });",
    replace: '',
  },
  'a request that may have arrived is sent again': {
    file: 'engine/turn/next.ts',
    find: 'if (isRepeatable) send(draft);',
    replace: 'if (true) send(draft);',
  },
  'a decision that may have arrived is sent again': {
    file: 'engine/turn/actions.ts',
    find: 'if (sent && !isRepeatable)',
    replace: 'if (false)',
  },
  'a 504 counts as turned away': {
    file: 'engine/net/classify.ts',
    find: "'gateway':       ['lost',",
    replace: "'gateway':       ['busy',",
  },
  'a 503 is final': {
    file: 'engine/net/classify.ts',
    find: "'408, 429, 503': ['busy',",
    replace: "'408, 429, 503': ['refused',",
  },
  'a 401 gets no fresh headers': {
    file: 'engine/net/classify.ts',
    find: 'response.status === 401',
    replace: 'false',
  },
  'a 409 does not attach': {
    file: 'engine/drive/send.ts',
    find: "delivery.isRepeatable ? 'attach' : 'fail'",
    replace: "'fail'",
    on: ['cursor, idempotent'],
  },
  'a clean close counts as done': {
    file: 'engine/drive/reading.ts',
    find: "{ type: 'ended', ending } : { type: 'cut' }",
    replace: "{ type: 'ended', ending } : { type: 'ended', ending: { status: 'done' } }",
  },
  'frames that are applied are applied again': {
    file: 'engine/stream/cursor.ts',
    find: 'return this.#isNew?.(frame) ?? true;',
    replace: 'return true;',
    on: ['cursor'],
  },
  'the cursor is stored without its text': {
    file: 'engine/store/saver.ts',
    find: '({ order, changes })',
    replace: "({ order, changes: changes.filter(({ op }) => op !== 'append') })",
    on: ['cursor'],
  },
  'text is shown before it is stored': {
    file: 'engine/store/journal.ts',
    find: 'this.head = head;',
    replace: "this.#tell({ type: 'commit', head, ...commit }); this.head = head;",
  },
  'two engines own one conversation': {
    file: 'engine/host/ownership.ts',
    find: '`agent-chat ${this.#store.scope} ${id}`',
    replace: '`agent-chat ${Math.random()}`',
  },
  'an idle engine keeps its lock': {
    file: 'engine/host/ownership.ts',
    find: 'this.#locks.get(id)?.release();',
    replace: '',
  },
  'the newest queued message goes first': {
    file: 'engine/turn/outbox.ts',
    find: 'const turn = activeTurn(turns);',
    replace:
      "const first = activeTurn(turns); const turn = first?.run.step === 'queued' ? turns.findLast(isLive) : first;",
  },
  'a message overtakes the Stop before it': {
    file: 'engine/turn/outbox.ts',
    find: "if (stateOf(turn) === 'queued' && turns.some(isStopping)) return undefined;",
    replace: '',
    on: REPLAYING,
  },
  'a withdrawn message is sent': {
    file: 'engine/turn/person.ts',
    find: "draft.effect({ type: 'remove' });",
    replace: '',
  },
  'a repeated send adds its message again': {
    file: 'engine/drive/commands.ts',
    find: 'journal.find(id) || ',
    replace: '',
  },
  'expiry takes unsent messages': {
    file: 'engine/host/catalog.ts',
    find: 'hasWork ?',
    replace: 'false ?',
  },
  'nothing expires': {
    file: 'engine/host/catalog.ts',
    find: '!unsaved && age >',
    replace: 'false && age >',
  },
  'users share their conversations': {
    file: 'client/core.ts',
    find: "options.user ?? ''",
    replace: "'ada'",
  },
  'a page applies a commit after a gap': {
    file: 'client/follower/commits.ts',
    find: 'view && follows &&',
    replace: 'view &&',
  },
  'a page does not wake a dead worker': {
    file: 'client/transport/heartbeat.ts',
    find: 'this.#ping([...this.#busy.keys()]);',
    replace: '',
  },
  'a page stays deaf after the back/forward cache': {
    file: 'client/follower/page-cache.ts',
    find: 'link.join();',
    replace: '',
  },

  "work goes with another user's cookie": {
    file: 'engine/host/users.ts',
    find: "await tell(scope, command, id, 'hold');",
    replace: ';',
  },
  'held work is never released': {
    file: 'engine/host/users.ts',
    find: "held === 'user'",
    replace: 'false',
  },
  "any page gives a tenant's headers": {
    file: 'client/transport/link.ts',
    find: '!this.#owner.speaksFor(conversationId, isShared)',
    replace: 'false',
  },
  'one failed token refresh is final': {
    file: 'engine/drive/delivery.ts',
    find: '!(error instanceof HeadersError)',
    replace: 'true',
  },
  "a router's 503 counts as turned away": {
    file: 'engine/net/classify.ts',
    find: 'status === 503 &&',
    replace: 'false &&',
  },
  'a restart forgets Retry-After': {
    file: 'engine/drive/delivery.ts',
    find: 'if (retryAfter > 0)',
    replace: 'if (false)',
  },
  'an old message goes unasked': {
    file: 'engine/turn/next.ts',
    find: 'isStale(run.config, queuedAt, facts.now)',
    replace: 'false',
  },
  'a frame counts without its id': {
    file: 'engine/drive/reading.ts',
    find: 'raw.isUnfinished &&',
    replace: 'false &&',
    on: ['cursor'],
  },
  'a heartbeat with no id hides the next frame with none': {
    file: 'compat/records.ts',
    find: 'sinceCursor - fingerprints.length',
    replace: 'sinceCursor',
    on: ['cursor'],
  },
  'headers may take for ever': {
    file: 'engine/net/credentials.ts',
    find: '>= patience',
    replace: '>= Infinity',
  },
  'a database that never opens stops the chat': {
    file: 'engine/host/catalog.ts',
    find: 'writeCurrent(conversationId, !id).catch(() => false)',
    replace: 'writeCurrent(conversationId, !id)',
  },
  'a refused file goes with every later message': {
    file: 'engine/turn/earlier-turns.ts',
    find: 'if (failedAtOnce(earlier))',
    replace: 'if (false)',
    on: ['replay'],
  },
  'earlier files stay after a 413': {
    file: 'engine/turn/next.ts',
    find: 'if (shrinkRequest(draft)) return;',
    replace: '',
    on: ['replay'],
  },

  'a second page can claim a call too': {
    file: 'engine/turn/page-calls.ts',
    find: 'call.page.claimant || restOfNavigation',
    replace: 'restOfNavigation',
    on: PAGE_TOOLS,
  },
  'a result is taken from a page without the claim': {
    file: 'engine/turn/page-calls.ts',
    find: 'call.page.claimant.client !== client',
    replace: 'false',
    on: PAGE_TOOLS,
  },
  'the agent is not told why a call was denied': {
    file: 'engine/turn/page-calls.ts',
    find: ' Their reason: ${approval.reason}',
    replace: '',
    on: PAGE_TOOLS,
  },
  'a call that has waited for days runs unasked': {
    file: 'engine/turn/page-calls.ts',
    find: 'return halt(draft, STALE);',
    replace: ';',
    on: PAGE_TOOLS,
  },
  'a call that is approved after days counts as too old': {
    file: 'engine/turn/page-calls.ts',
    find: '=> id === partId);\n  draft.setRun({ queuedAt: draft.facts.now });',
    replace: '=> id === partId);',
    on: PAGE_TOOLS,
  },
  'a tool runs whoever has the claim': {
    file: 'client/page-tools/running-call.ts',
    find: 'this.#open?.page.claimant?.client !== client ||',
    replace: '',
    on: PAGE_TOOLS,
  },
  'any call runs again after its page went away': {
    file: 'client/page-tools/runner.ts',
    find: 'if (isRepeatable) await',
    replace: 'if (true) await',
    on: PAGE_TOOLS,
  },
  'a page that still runs its call is taken for gone': {
    file: 'client/page-tools/runner.ts',
    find: 'if (isThere) return void (this.#waiting = undefined);',
    replace: '',
    on: PAGE_TOOLS,
  },
  'a claim is not stored durably': {
    file: 'engine/drive/scheduler.ts',
    find: 'mayClaim ?',
    replace: 'false ?',
    on: PAGE_TOOLS,
  },
  'a stored result is lost on a restart': {
    file: 'engine/store/store.ts',
    find: 'const byOrder =',
    replace:
      'for (const { answer } of turns) for (const part of answer?.parts ?? []) delete part.output; const byOrder =',
    on: PAGE_TOOLS,
  },
  'Retry asks afresh, and loses the results': {
    file: 'engine/turn/page-calls.ts',
    find: 'if (!turn.lastResults ||',
    replace: 'if (true ||',
    on: PAGE_TOOLS,
  },
  'a tool that needs approval runs without it': {
    file: 'engine/turn/page-calls.ts',
    find: 'const mustAsk = needsApproval && !approval;',
    replace: 'const mustAsk = false;',
    on: PAGE_TOOLS,
  },
  'calls after a navigation run on the page that is left': {
    file: 'engine/turn/page-calls.ts',
    find: 'if (leaves !== undefined) awaitNextPage(',
    replace: 'if (false) awaitNextPage(',
    on: PAGE_TOOLS,
  },
};
