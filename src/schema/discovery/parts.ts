/** A part is a group of files, read into a builder of its own. */
import { InputError } from '../../common/errors';
import type { Dialect } from '../../common/schemaModel';
import { SchemaBuilder } from '../builder';
import { type Reading, sizeOf, SourceFile } from '../sourceFile';
import { type FileKind, kindOf } from './fileNames';
import { type Group, groupFiles } from './groups';
import { revisionOrder } from './migrations';

export interface Part extends Omit<Group, 'files'> {
  builder: SchemaBuilder;
}

const DIALECT_NAMES: Record<Dialect, string> = {
  postgresql: 'PostgreSQL',
  mysql: 'MySQL',
  sqlserver: 'SQL Server',
  oracle: 'Oracle',
  sqlite: 'SQLite',
  db2: 'Db2',
};
const SNIFFED_MEGABYTES = 32;

export function formatOf({ format, kind, isHistory }: Part, dialect: Dialect | undefined): string {
  const what = isHistory
    ? 'migrations'
    : kind === 'program'
      ? 'DDL in code'
      : kind === 'jcl'
        ? 'DDL in JCL'
        : 'DDL';
  return format ?? (dialect ? `${DIALECT_NAMES[dialect]} ${what}` : isHistory ? 'SQL migrations' : what);
}

/** Reads a file that was asked for by name. What is wrong with it is an error. */
export async function readFilePart(file: string, reading: Reading): Promise<Part> {
  const part = {
    path: file,
    kind: kindOf(file) ?? sniffedKind(file, reading),
    isHistory: false,
    builder: new SchemaBuilder(),
  };
  return readPart(part, [file], reading, (error) => {
    throw error;
  });
}

/** Reads the files of a folder. A file that cannot be read is a warning, unless it only looked like an export. */
export async function readFolderParts(
  folder: string,
  files: readonly string[],
  reading: Reading,
): Promise<Part[]> {
  const parts: Part[] = [];
  for (const { files: members, ...group } of groupFiles(folder, files)) {
    const part: Part = { ...group, builder: new SchemaBuilder() };
    const warn = (error: InputError, file: string): void => {
      if (isExport(part)) part.builder = new SchemaBuilder();
      else part.builder.warn({ file }, error.message.slice(file.length).replace(/^[:\d]* /, ''));
    };
    const isAlembic = part.isHistory && part.kind === 'program' && /(?:^|\/)versions$/.test(part.path);
    parts.push(await readPart(part, isAlembic ? revisionOrder(members, reading) : members, reading, warn));
  }
  return parts;
}

export function isExport({ kind }: Part): boolean {
  return kind === 'json' || kind === 'delimited';
}

/** Readers are loaded as they are needed, so that a JSON schema costs no more than its own. */
async function readPart(
  part: Part,
  files: readonly string[],
  reading: Reading,
  onError: (error: InputError, file: string) => void,
): Promise<Part> {
  const forEachFile = async (read: (file: string) => unknown): Promise<void> => {
    for (const file of files) {
      try {
        await read(file);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        onError(error, file);
      }
      if (reading.pacer.due) await reading.pacer.pause();
    }
  };
  if (part.kind === 'al') {
    const { addRelations, readAl } = await import('../formats/al');
    const relations: Parameters<typeof readAl>[2] = [];
    await forEachFile((file) => readAl(SourceFile.read(file, reading), part.builder, relations));
    await addRelations(relations, part.builder, reading.pacer);
    part.format = 'AL tables';
  } else if (part.kind === 'changelog') {
    const { Changelogs } = await import('../formats/liquibase');
    const changelogs = new Changelogs(part.builder, reading);
    await forEachFile((file) => changelogs.open(file));
    await changelogs.replay();
    part.format = 'Liquibase changelog';
  } else if (part.kind === 'prisma') {
    const sources: SourceFile[] = [];
    await forEachFile((file) => sources.push(SourceFile.read(file, reading)));
    await (await import('../formats/prisma')).readPrisma(sources, part.builder, reading.pacer);
    part.format = 'Prisma schema';
  } else {
    await forEachFile(async (file) => {
      const format = await readFile(file, kindOf(file) ?? part.kind, part.builder, reading);
      part.format ??= format;
    });
  }
  return part;
}

async function readFile(
  file: string,
  kind: FileKind,
  builder: SchemaBuilder,
  reading: Reading,
): Promise<string | undefined> {
  if (kind === 'sql') {
    await (await import('../ddl/script')).readScript(file, builder, reading);
    return undefined;
  }
  const source = SourceFile.read(file, reading);
  if (kind === 'json')
    return (await import('../formats/tablesViews')).readJsonSchema(source, builder, reading.pacer);
  if (kind === 'delimited')
    return (await import('../formats/delimited')).readDelimited(source, builder, reading.pacer);
  const { readJcl, readProgram } = await import('../formats/program');
  if (kind !== 'jcl') return readProgram(source, builder, reading);
  await readJcl(source, builder, reading);
  return undefined;
}

function sniffedKind(file: string, reading: Reading): FileKind {
  if (sizeOf(reading.root, file) > SNIFFED_MEGABYTES << 20) return 'sql';
  const { text } = SourceFile.read(file, reading);
  if (/^\s*(?:\{|\[\s*["{])/.test(text)) return 'json';
  if (!/\bcreate\s+(?:\w+\s+){0,3}(?:table|view)\b/i.test(text)) return 'delimited';
  return /^\/\/\S* +(?:JOB|EXEC)\b/m.test(text) ? 'jcl' : 'sql';
}
