const PIECE = /^(each|ea|pieces?|pcs?|pce|units?|stück|stk|st)\.?$/i;

/** Forms and imports limit a new item with such a unit to whole units. */
export function countsPieces(unit: string): boolean {
  return PIECE.test(unit);
}
