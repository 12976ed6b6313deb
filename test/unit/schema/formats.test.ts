import assert from 'node:assert/strict';
import iconv from 'iconv-lite';
import { workspace } from '../../support/workspace';
import { check, load, loadFrom } from './support';

const refuses = (file: string, text: string | Buffer, message: RegExp) =>
  assert.rejects(load({ [file]: text }, [file]), { name: 'InputError', message });

describe('schema: tables_views.json', () => {
  const json = (text: string, expected: string) => check({ 'tables_views.json': text }, expected);

  it('reads names, and keeps those that differ only in case', () =>
    json(
      '{"tables": ["ABC", "abc", "ABC", " VAT % "], "views": ["No. [x]/y"]}',
      'ABC(?)\nabc(?)\nVAT %(?)\nview No. [x]/y(?)',
    ));

  it('reads objects with metadata, comments, trailing commas and keys in another case', async () => {
    const { tables } = await json(
      `\ufeff{ // "tables": []
"Tables": [{ "Columns": ["id", "caf\\u00e9//x",], /* , */ "NAME": "looms", "object_owner": "dbo", "colour": 1,
  "metadata": { "primary_key": "ID", "foreign_keys": ["café//x"], "fields_detail": [{ "name": "id", "data_type": "Integer" }] } },
  { "name": "looms", "object_owner": "old", "object_type": "VIEW" },], }`,
      'dbo.looms(*id, café//x) café//x>?\nview old.looms(?)',
    );
    assert.deepEqual(tables[0].definedAt, { file: 'tables_views.json', line: 2, column: 67 });
    assert.deepEqual(tables[0].columns[0], {
      name: 'id',
      type: 'Integer',
      definedAt: { file: 'tables_views.json', line: 2, column: 27 },
    });
  });

  it('reads one row a column, bare or wrapped, in the order of the columns', async () => {
    const rows = JSON.stringify([
      { OBJECT_TYPE: 'TABLE', OWNER: 'MILL', OBJECT_NAME: 'LOOMS', COLUMN_NAME: 'WIDTH', COLUMN_ID: 10 },
      { OBJECT_TYPE: 'TABLE', OWNER: 'MILL', OBJECT_NAME: 'LOOMS', COLUMN_NAME: 'ID', COLUMN_ID: 9 },
    ]);
    for (const text of [rows, `{"tables": ${rows}}`, `{"results": [{"columns": [], "items": ${rows}}]}`])
      await json(text, 'LOOMS(ID, WIDTH)');
  });

  it('names the file, the line and the cause of a fault', async () => {
    await refuses('s.json', '{"tables": [\n"a" "b"]}', /^s\.json:2:5: not valid JSON: comma expected/);
    await refuses('s.json', '{"tables": [\n{"title": "a"}]}', /^s\.json:2: a table must be a name/);
    await refuses('s.json', '{"tables":\n"a"}', /^s\.json:2: "tables" must be a list/);
    await refuses('s.json', '{"name": "package"}', /^s\.json: expected "tables"/);
    await refuses('s.json', '{"tables": []}', /^s\.json: no table is defined/);
    await refuses('s.json', ' ', /^s\.json: the file is empty/);
    await refuses('s.json', '['.repeat(200_000), /^s\.json.* not valid JSON/);
    await refuses('s.dump', Buffer.from('PGDMP\x01\x0e\0\x04\x08\x01\x01'), /pg_restore --schema-only/);
    await assert.rejects(load({}, ['gone.json']), {
      name: 'InputError',
      message: /^gone\.json: .*no such file/,
    });
  });
});

describe('schema: exports and lists', () => {
  const clean =
    'table_schema,table_name,column_name,data_type\nmill,looms,id,int\nmill,looms,width,"numeric(9,2)"\nmill,yarns,id,int\n';
  const saved = {
    'as it is': clean,
    'in UTF-16 with tabs': Buffer.from(
      `\ufeff${clean.replace(/,(?!2)/g, '\t').replaceAll('\n', '\r\n')}`,
      'utf16le',
    ),
    'with a title, spaces, blank rows and a total': `Columns; by table\n\n${clean.replace(/,(?!2)/g, ' ; ').replace('table_name', 'Table Name')};;;\n\n;Total;;3`,
    'as psql prints it': `${clean.replace(/,(?!2)/g, ' | ').replace('\n', '\n----+----\n')}(3 rows)`,
    'with the catalogue in it': `${clean}pg_catalog,pg_class,oid,oid`,
  };
  for (const [how, text] of Object.entries(saved)) {
    it(`reads an export saved ${how}`, async () => {
      const { tables } = await check({ 'columns.csv': text }, 'looms(id, width)\nyarns(id)');
      assert.equal(tables[0].columns[1].type, 'numeric(9,2)');
    });
  }

  it('reads keys and places from an export', async () => {
    const { tables } = await check(
      {
        'columns.csv':
          'TABLE_NAME,COLUMN_NAME,COLUMN_KEY,REFERENCED_TABLE_NAME\r\na,id,PRI,\r\n\r\nb,"a_id",MUL,a',
      },
      'a(*id)\nb(a_id) a_id>a.id index(a_id)',
    );
    assert.deepEqual(tables[1].columns[0].definedAt, { file: 'columns.csv', line: 4, column: 4 });
  });

  it('reads a list of names', () =>
    check(
      { list: '# ours\nTABLE_NAME\n----\n looms ,\n[dbo].[yarns]\n"No. Series"\n' },
      'looms(?)\nyarns(?)\nNo. Series(?)',
      ['list'],
    ));

  it('refuses what is neither', async () => {
    await refuses(
      'a.csv',
      'city,people\nOslo,7',
      /^a\.csv:1: "city,people" is not a table's name.*TABLE_NAME/,
    );
    await refuses('a.csv', 'table_name,column_name\na,b\n"a,c\na,d', /^a\.csv:3: a quote is not closed/);
  });

  it('says when it had to guess the code page of a name', async () => {
    const root = workspace({ 'a.sql': iconv.encode('CREATE TABLE станки (id int);', 'windows-1251') });
    assert.match((await loadFrom(root)).warnings[0].message, /acaciaDb\.fallbackEncoding/);
    const { tables, warnings } = await loadFrom(root, [], 'windows-1251');
    assert.deepEqual([tables[0].name, warnings], ['станки', []]);
    await check({ 'a.sql': Buffer.from('-- é\nCREATE TABLE a (id int);', 'latin1') }, 'a(id)');
  });
});

describe('schema: Prisma and AL', () => {
  it('reads Prisma models over several files', async () => {
    const schema = await check(
      {
        'prisma/schema.prisma': `datasource db {
          provider = "mysql"
        }
        enum Weave {
          PLAIN
        }
        model Weaver {
          id     Int     @id @default(autoincrement()) @map("weaver_id")
          email  String? @unique @db.VarChar(80) // model Not {
          cloths Cloth[] @relation("made")
          likes  Cloth[]
          @@map("weavers")
        }`,
        'prisma/models/cloth.prisma': `model Cloth {
          code    String   @id
          weave   Weave
          tags    String[]
          makerId Int      @map(name: "maker")
          maker   Weaver   @relation("made", fields: [makerId], references: [id], onDelete: Cascade)
          fans    Weaver[]
          @@index([makerId, weave(sort: Desc)])
        }`,
      },
      `weavers(*weaver_id, email) unique(email)
       Cloth(*code, weave, tags, maker) maker>weavers.weaver_id index(maker,weave)
       _ClothToWeaver(*A, *B) A>Cloth.code B>weavers.weaver_id index(B)`,
    );
    assert.equal(schema.dialect, 'mysql');
    assert.equal(schema.tables.find(({ name }) => name === 'weavers')?.columns[1].type, 'VarChar(80)');
  });

  it('reads AL tables, extensions and relations', async () => {
    const { tables } = await check(
      {
        'src/A.TableExt.al': `tableextension 9 "More" extends Mill."Loom Line" { fields { field(50; Shift; Code[10]) { TableRelation = User."User Name"; } } }`,
        'src/B.TableExt.al':
          'tableextension 8 Ours extends Customer { fields { field(50; Tier; Integer) { } } }',
        'src/Line.Table.al': `table 2 "Loom Line"
        { Caption = 'field(9; No; Text)';
          fields {
            field(1; "Loom No."; Code[20]) { TableRelation = Mill.Parts.Loom where(Blocked = const(false)); }
            // field(8; Old; Text) { }
            field(2; "Waste (%)"; Decimal) { CalcFormula = sum(Loom.Width where("No." = field("Loom No."))); }
            field(3; Source; Text[9]) { TableRelation = if ("Waste (%)" = const(0)) Loom.Name
              else "Loom Line"; }
          }
          keys { key(PK; "Loom No.", "Waste (%)") { } key(BySource; Source) { Unique = true; } }
        }`,
        'src/loom.table.al':
          'table 1 Loom { fields { field(1; "No."; Code[20]) { } field(2; Name; Text[9]) { } } }',
        'src/Loom.Page.al': 'page 1 Looms { layout { field(Name; Rec.Name) { } } }',
      },
      `Loom(*No., Name)
       Loom Line(*Loom No., *Waste (%), Source, Shift) Loom No.>Loom.No. Source>Loom.Name Source>Loom Line.Loom No. Shift>? unique(Source)
       Customer(Tier, ?)`,
    );
    assert.deepEqual(tables.find(({ name }) => name === 'Loom Line')?.definedAt, {
      file: 'src/Line.Table.al',
      line: 1,
      column: 10,
    });
  });
});
