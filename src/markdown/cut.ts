/** A line this long has shown what kind of block it is. */
export const LONG_LINE = 1024;

/** Makes the rest of a paragraph lex as one, whatever it starts with. */
export const PARAGRAPH_LEAD = '\0';

/** The end of a piece. */
export interface Cut {
  at: number;
  /** Source that reopens the cut block for the next piece, such as a fence or a table's head. */
  lead?: string;
  /** Whether the next piece's items, rows or lines go into the same element. */
  joins?: boolean;
}
