const MAX_LISTED_ROWS = 10;

/** What an import passed over or assumed. A note that holds for several rows is given once, with their numbers. */
export class Notes {
  readonly #rowsByText = new Map<string, Set<number>>();

  /** With a row, the text follows "Row 3: ". */
  add(text: string, row?: number): void {
    const rows = this.#rowsByText.get(text) ?? new Set();
    this.#rowsByText.set(text, row === undefined ? rows : rows.add(row));
  }

  list(): string[] {
    return [...this.#rowsByText].map(([text, rows]) => {
      if (rows.size === 0) return text;
      const listed = [...rows].sort((a, b) => a - b).slice(0, MAX_LISTED_ROWS);
      const more = rows.size > listed.length ? ` and ${rows.size - listed.length} more` : '';
      return `${rows.size === 1 ? 'Row' : 'Rows'} ${listed.join(', ')}${more}: ${text}`;
    });
  }
}
