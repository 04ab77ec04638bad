// What the desk and the colleague's page tell each other.

export interface Summary {
  id: string;
  /** The colleague who has the conversation. */
  person?: string;
  wantsPerson: boolean;
  lines: Line[];
}

export interface Line {
  id: string;
  from: 'visitor' | 'agent' | 'colleague' | 'remark';
  name: string;
  text: string;
}

export type Action =
  { type: 'take'; name: string } | { type: 'say'; text: string } | { type: 'typing' } | { type: 'hand-back' };
