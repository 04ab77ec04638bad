// Notes, in the call that opens an MCP App, where a page finds the rest of it.
import { isEqual, type Json } from '../../model/json.js';
import type { AppLink, CallPart, DataPart } from '../../model/parts.js';
import { findCall, putCall, type Out } from './decoding.js';
import { object, string } from './wire.js';

/** The app that a tool's metadata names. */
export function linkInMetadata(toolMetadata: Json | undefined): AppLink | undefined {
  const uri = string(object(object(toolMetadata).app).resourceUri);
  return uri ? { kind: 'metadata', uri } : undefined;
}

/** An activity does not name its call, but follows that one's result. */
function callOfActivity(out: Out, { id, data }: DataPart): CallPart | undefined {
  const calls = out.parts.filter((part) => part.type === 'tool') as CallPart[];
  const fits = ({ app, status, input = {} }: CallPart): boolean =>
    !app && status === 'done' && isEqual(input, object(data).toolInput ?? {});
  return calls.find(({ app }) => app?.partId === id) ?? calls.findLast(fits);
}

/** Writes an activity. One that brings an app is shown as its call, if it has one. */
export function putActivity(out: Out, id: string, name: string, data: Json): void {
  const part: DataPart = { id, type: 'data', name, data };
  const uri = string(object(data).resourceUri);
  if (name !== 'mcp-apps' || !uri) return out.put(part);
  const app: AppLink = { kind: 'activity', uri, partId: id };
  const call = callOfActivity(out, part);
  if (!call) return out.put({ ...part, app });
  out.put({ ...part, internal: true });
  putCall(out, call.id, { app });
}

/** Takes a custom event that is already written as the part `partId`. `callId` is the part of the call that it names. */
export function linkResource(out: Out, partId: string, callId: string): void {
  const { name, data } = out.find(partId, 'data') ?? {};
  const uri = string(object(object(data).resource).uri);
  if (name !== 'ui-resource' || !uri || !findCall(out, callId)) return;
  putCall(out, callId, { app: { kind: 'resource', uri, partId } });
}
