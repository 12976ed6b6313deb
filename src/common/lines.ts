import { lastAtMost } from './collections';

/** Lines and columns start at 1; columns count UTF-16 code units, as the editor does. */
export interface Position {
  line: number;
  column: number;
}

/** Turns offsets into positions. LF, CRLF and CR all end a line. */
export class LineMap {
  private readonly starts: number[] = [0];

  constructor(text: string) {
    if (text.includes('\r') && /\r(?!\n)/.test(text)) {
      for (const match of text.matchAll(/\r\n?|\n/g)) this.starts.push(match.index + match[0].length);
    } else {
      for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.starts.push(at + 1);
    }
  }

  get count(): number {
    return this.starts.length;
  }

  lineAt(offset: number): number {
    return lastAtMost(this.starts, offset) + 1;
  }

  startOf(line: number): number {
    return this.starts[line - 1];
  }

  positionAt(offset: number): Position {
    const line = this.lineAt(offset);
    return { line, column: offset - this.startOf(line) + 1 };
  }
}
