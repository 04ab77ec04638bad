// Applies messages, and what the visitor has entered, to give a part's surfaces as they stand.
import { DataModel } from '@a2ui/web_core/state';
import { isObject, type Json, type JsonObject } from '../../../model/json.js';
import type { DataPart } from '../../../model/parts.js';
import type { Entry } from './entries.js';
import { checkLimit, malformed } from './faults.js';
import { contentOf, type SurfaceMessage } from './messages.js';
import type { Surroundings } from './surroundings.js';

export type Component = JsonObject & { id: string; component: string };

function isComponent(value: Json): value is Component {
  return isObject(value) && typeof value.id === 'string' && typeof value.component === 'string';
}

/** Sets a value also where the data has no room for it, by making an object of what is in the way. */
function force(data: DataModel, path: string, value: Json | undefined): void {
  try {
    data.set(path, value);
  } catch {
    const steps = path.split('/').filter(Boolean);
    const name = steps.pop()!.replaceAll('~1', '/').replaceAll('~0', '~');
    const parent = `/${steps.join('/')}`;
    const holder = data.get<Json | undefined>(parent);
    force(data, parent, { ...(typeof holder === 'object' ? holder : {}), [name]: value });
  }
}

export class Surface {
  readonly components = new Map<string, Component>();
  /** What the visitor has entered, by the key of each entry. */
  readonly entered = new Map<string, Json>();
  /** How many messages later answers have for it. */
  laterMessages = 0;
  /** Why it cannot be drawn. */
  fault?: unknown;
  readonly #data = new DataModel();
  #messages = 0;

  constructor(
    readonly id: string,
    /** The agent asked for all the data with each action. */
    readonly sendsData: boolean,
  ) {}

  read(path: string): Json | undefined {
    return this.#data.get<Json | undefined>(path);
  }

  update({ kind, body }: SurfaceMessage): void {
    this.#noting(() => {
      checkLimit('messages', ++this.#messages);
      if (kind === 'updateComponents') this.#putComponents(body);
      else this.#putData(body);
    });
  }

  enter({ key, value }: Entry): void {
    this.entered.set(key, value);
    if (key.startsWith('/')) this.#noting(() => force(this.#data, key, value));
  }

  #putComponents({ components }: JsonObject): void {
    if (!Array.isArray(components) || !components.every(isComponent)) {
      throw malformed('its components are not a list of objects that each have an id and a component');
    }
    for (const component of components) this.components.set(component.id, component);
  }

  #putData({ path = '/', value }: JsonObject): void {
    if (typeof path !== 'string') throw malformed('the path of an updateDataModel is not a string');
    // The agent cannot know what shape an entry has given the data.
    if (this.entered.size) force(this.#data, path, value);
    else this.#data.set(path, value);
  }

  #noting(change: () => void): void {
    try {
      if (!this.fault) change();
    } catch (error) {
      this.fault = error;
    }
  }
}

const messagesOf = (parts: DataPart[]): SurfaceMessage[] => parts.flatMap((part) => contentOf(part).messages);

const isUpdate = ({ kind }: SurfaceMessage): boolean => kind === 'updateComponents' || kind === 'updateDataModel';

function idsCreatedIn(parts: DataPart[]): Set<string> {
  return new Set(messagesOf(parts).flatMap(({ kind, surfaceId }) => (kind === 'createSurface' ? surfaceId : [])));
}

/**
 * The surfaces that the part creates, as its own answer leaves them. One that the answer creates again stays with the
 * first part, which has its entries.
 */
function createdBy(part: DataPart, { earlier, beside }: Surroundings): Surface[] {
  const own = idsCreatedIn([part]);
  for (const id of idsCreatedIn(earlier)) own.delete(id);
  const surfaces = new Map<string, Surface>();
  for (const message of messagesOf([part, ...beside])) {
    const { kind, surfaceId, body } = message;
    if (!own.has(surfaceId)) continue;
    if (kind === 'createSurface') surfaces.set(surfaceId, new Surface(surfaceId, body.sendDataModel === true));
    else if (kind === 'deleteSurface') surfaces.delete(surfaceId);
    else surfaces.get(surfaceId)?.update(message);
  }
  return [...surfaces.values()];
}

/** Returns whether the surface is still there. One that a later answer creates anew stays as it was until then. */
function goOn(surface: Surface, later: SurfaceMessage[], entries: Entry[]): boolean {
  const end = later.findIndex((message) => !isUpdate(message));
  if (later[end]?.kind === 'deleteSurface') return false;
  const updates = end < 0 ? later : later.slice(0, end);
  const applyUpTo = (count: number): void => {
    while (surface.laterMessages < Math.min(count, updates.length)) surface.update(updates[surface.laterMessages++]!);
  };
  for (const entry of [...entries].sort((a, b) => a.after - b.after)) {
    applyUpTo(entry.after);
    surface.enter(entry);
  }
  applyUpTo(Infinity);
  return true;
}

export function surfacesOf(part: DataPart, surroundings: Surroundings, entries: Entry[]): Surface[] {
  const created = createdBy(part, surroundings);
  checkLimit('surfaces', created.length);
  const later = messagesOf(surroundings.after);
  return created.filter((surface) => {
    const isOwn = ({ surfaceId }: Entry | SurfaceMessage): boolean => surfaceId === surface.id;
    return goOn(surface, later.filter(isOwn), entries.filter(isOwn));
  });
}

/** The id of a surface that the part changes, and that nothing has created. */
export function findUncreated(part: DataPart, { before }: Surroundings): string | undefined {
  const created = idsCreatedIn([...before, part]);
  return contentOf(part).messages.find((message) => isUpdate(message) && !created.has(message.surfaceId))?.surfaceId;
}
