import fs from 'node:fs/promises';
import path from 'node:path';
import { decode } from '../common/decode';
import { describeError, InputError } from '../common/errors';
import { LineMap } from '../common/lines';
import type { Place } from '../common/schemaModel';

/** The text of a file that a schema is read from. */
export class SourceFile {
  private lines?: LineMap;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  static async read(root: string, file: string, fallbackEncoding: string): Promise<SourceFile> {
    const bytes = await fs.readFile(path.resolve(root, file)).catch((error: unknown) => {
      throw new InputError(`${file}: cannot read: ${describeError(error)}`);
    });
    const text = decode(bytes, { fallbackEncoding });
    if (text === undefined) throw new InputError(`${file}: not a text file`);
    return new SourceFile(file, text);
  }

  placeAt(offset: number): Place {
    const { line, column } = (this.lines ??= new LineMap(this.text)).positionAt(offset);
    return { file: this.file, line, column };
  }

  errorAt(offset: number, cause: string): InputError {
    return new InputError(`${this.file}:${this.placeAt(offset).line}: ${cause}`);
  }
}
