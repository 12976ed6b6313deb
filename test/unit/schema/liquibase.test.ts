import assert from 'node:assert/strict';
import { check, load } from './support';

const xml = (body) => `<?xml version="1.0"?>\n<databaseChangeLog>\n${body}\n</databaseChangeLog>`;
const FILES = {
  'res/db/master.xml': xml(`<include file="classpath:db/parts/z-first.xml"/>
    <include file="parts/a-second.yaml" relativeToChangelogFile="true"/> <includeAll path="db/more"/>`),
  'res/db/parts/z-first.xml': xml(`<changeSet id="1">
    <createTable tableName="\${prefix}potter">
      <column name="id" type="int"><constraints primaryKey="true"/></column> <column name="fax" type="text"/>
    </createTable>
    <rollback><dropTable tableName="potter"/></rollback>
    <sql><![CDATA[CREATE TABLE kilns (id int PRIMARY KEY)]]></sql>
  </changeSet>`),
  'res/db/parts/a-second.yaml': `databaseChangeLog:
  - changeSet:
      changes:
        - renameTable: { oldTableName: potter, newTableName: potters }
        - dropColumn: { tableName: potters, columnName: fax }
        - createTable:
            tableName: 'bowls'
            columns:
              - column: { name: maker, type: int, constraints: { references: potters(id) } }
              - column: { name: kiln, type: int, constraints: { unique: true } }
        - addForeignKeyConstraint:
            { baseTableName: bowls, baseColumnNames: kiln, referencedTableName: kilns, referencedColumnNames: id }
        - renameColumn: { tableName: bowls, oldColumnName: maker, newColumnName: potter }
        - sql:
            sql: |
              CREATE INDEX by_potter ON bowls (potter)
      rollback:
        - dropTable: { tableName: bowls }`,
  'res/db/more/1.sql': 'ALTER TABLE kilns ADD heat int;',
  'res/db/parts/never-included.xml': xml('<changeSet><createTable tableName="stale"/></changeSet>'),
};
const SCHEMA = `potters(*id)
  kilns(*id, heat)
  bowls(potter, kiln) potter>potters.id kiln>kilns.id unique(kiln) index(potter)`;

describe('schema: Liquibase', () => {
  it('replays what the master includes, in its order, without rollbacks', async () => {
    const { tables } = await check(FILES, SCHEMA, ['res/db/master.xml']);
    assert.deepEqual(tables.find(({ name }) => name === 'bowls').definedAt, {
      file: 'res/db/parts/a-second.yaml',
      line: 7,
      column: 25,
    });
  });

  it('is discovered', async () => {
    const files = Object.entries(FILES).map(([file, text]) => [file.replace('res/', 'liquibase/'), text]);
    const { sources } = await check(
      { ...Object.fromEntries(files), 'changelog.yml': 'v1: first release' },
      SCHEMA,
    );
    assert.deepEqual(
      sources.map(({ format }) => format),
      ['Liquibase changelog'],
    );
  });

  it('runs in the order of the names when there is no master', () =>
    check(
      {
        'changelog/v2.xml': xml(
          '<changeSet><createTable tableName="a"><column name="x"/></createTable></changeSet>',
        ),
        'changelog/v10.xml': xml('<changeSet><renameTable oldTableName="a" newTableName="b"/></changeSet>'),
      },
      'b(x)',
    ));

  it('warns of a file that is absent or malformed, and ends a cycle', async () => {
    const { tables, warnings } = await load(
      {
        'db/master.xml':
          xml(`<include file="db/master.xml"/><include file="db/gone.xml"/>\n<include file="db/bad.yaml"/>
        <changeSet><createView viewName="v">SELECT 1</createView></changeSet>`),
        'db/bad.yaml': 'databaseChangeLog:\n  - [',
      },
      ['db/master.xml'],
    );
    assert.deepEqual(
      tables.map(({ name }) => name),
      ['v'],
    );
    assert.deepEqual(
      warnings.map(({ line, message }) => `${line} ${message.split(' ')[0]}`),
      ['3 db/gone.xml', '4 db/bad.yaml:2:'],
    );
  });
});
