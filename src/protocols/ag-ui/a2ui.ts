import type { Message } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { isSurface } from '../../model/named-data.js';
import { object } from '../common/wire.js';

/** The field in which AG-UI's A2UI middleware looks for what the person did on a surface. */
export function withSurfaceAction(body: JsonObject, user: Message | undefined): JsonObject {
  const { action } = object(user?.parts.find(isSurface)?.data);
  if (!action) return {};
  return { forwardedProps: { ...object(body.forwardedProps), a2uiAction: { userAction: action } } };
}
