import type { Config } from '../../model/config.js';

/** An entry of a table of options. Lit reads `attribute`, `type` and `reflect` as a property's declaration. */
export interface Option<Value> {
  /** False for an option that only a script can set. */
  attribute: string | false;
  type?: BooleanConstructor | NumberConstructor;
  /** Whether setting the property sets the attribute. */
  reflect?: boolean;
  /** Gives what the engine needs to know of the value, or throws an error that names the remedy. */
  check?(value: Value | undefined): Partial<Config>;
}

/** An option that is on or off. */
export interface Flag extends Option<boolean> {
  type: BooleanConstructor;
}

export function option<Value>(entry: Option<Value>): Option<Value> {
  return entry;
}

export function flag(entry: Omit<Flag, 'type'>): Flag {
  return { ...entry, type: Boolean };
}

/** The values that a table's options can be given. */
export type ValuesOf<Table> = {
  -readonly [Name in keyof Table]?: Table[Name] extends Option<infer Value> ? Value : never;
};

/** A table's options as an element's properties, where a flag is never undefined. */
export type PropertiesOf<Table> = ValuesOf<Table> & {
  -readonly [Name in keyof Table as Table[Name] extends Flag ? Name : never]: boolean;
};
