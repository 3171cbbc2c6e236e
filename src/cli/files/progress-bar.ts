const BAR_WIDTH = 30;
const CLEAR_LINE = '\r\x1b[2K';

export interface ProgressBar {
  show(label: string, done?: number, total?: number): void;
  clear(): void;
}

/** One line on a terminal that is redrawn in place. Logs and pipes get nothing. */
export function progressBar(output: Pick<NodeJS.WriteStream, 'isTTY' | 'write'> = process.stderr): ProgressBar {
  function draw(line: string): void {
    if (output.isTTY) output.write(CLEAR_LINE + line);
  }
  return {
    show(label, done = 0, total = 0) {
      if (total === 0) return draw(`${label}…`);
      const bar = '█'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░');
      draw(`${label} ${bar} ${Math.floor((100 * done) / total)}% ${done}/${total}`);
    },
    clear: () => draw(''),
  };
}
