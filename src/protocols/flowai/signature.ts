import { isObject, type JsonObject } from '../../model/json.js';
import { string } from '../common/wire.js';

const TYPICAL = /^(text|reasoning|step-start|tool-(invocation|progress|agent)|approval-(required|decision)|plan-.*)$/;

export function isTypical({ type, error }: JsonObject): boolean {
  return TYPICAL.test(string(type) ?? '') || (type === 'error' && isObject(error));
}
