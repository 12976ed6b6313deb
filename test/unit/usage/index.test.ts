import assert from 'node:assert/strict';
import fc from 'fast-check';
import { analyse, check, factsOf, projectOf } from '../../support/facts';

describe('the direction of a link', () => {
  const direction = (tables, condition, links) =>
    check(tables, { 'a.sql': `SELECT 1 FROM pets p, vets v WHERE ${condition}` }, { links });
  it('goes to the primary key', () => direction('pets(a) vets(b*)', 'v.b = p.a', 'pets.a>vets.b'));
  it('goes by naming without one', () =>
    direction('pets(vet_id) vets(vet_id)', 'v.vet_id = p.vet_id', 'pets.vet_id>vets.vet_id'));
  it('goes by naming between two keys', () =>
    direction('pets(vet_id*) vets(id*)', 'v.id = p.vet_id', 'pets.vet_id>vets.id'));
  it('goes to a composite key that is joined whole', () =>
    direction('pets(x, y) vets(a*, b*)', 'v.a = p.x AND p.y = v.b', 'pets.x>vets.a, pets.y>vets.b'));
  it('is both ways when neither side is a key', () =>
    direction('pets(id*, town_id) vets(id*, town_id)', 'v.town_id = p.town_id', 'pets.town_id~vets.town_id'));

  it('follows the declared key, which has full confidence', async () => {
    const tables = [
      {
        name: 'pets',
        columns: ['id'],
        primaryKey: ['id'],
        foreignKeys: [{ columns: ['id'], table: 'vets', references: ['x'] }],
      },
      { name: 'vets', columns: ['x'] },
    ];
    const { links } = await analyse('', {
      'tables_views.json': JSON.stringify({ tables }),
      'a.sql': 'SELECT 1 FROM vets JOIN pets ON x = id',
    });
    assert.deepEqual(
      links.map(({ from, evidence, confidence }) => [from.table, evidence, confidence]),
      [['pets', ['declared', 'join'], 1]],
    );
  });

  it('is only possible for key-like columns on one line outside a statement', async () => {
    const { links } = await analyse('pets(vet_id, name) vets(id*, name)', {
      'a.js': 'if (pets.vet_id == vets.id) go();\nif (pets.name == vets.name) go();',
    });
    assert.deepEqual(
      links.map(({ to, evidence, confidence }) => [to.column, evidence, confidence < 0.5]),
      [['id', ['nearby'], true]],
    );
  });
});

describe('relationships by proximity', () => {
  it('are the pairs that a naive count finds', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(fc.constantFrom('ta', 'tb', 'tc'), { maxLength: 2 }), {
          maxLength: 30,
          size: 'max',
        }),
        fc.integer({ min: 1, max: 6 }),
        async (lines, proximityThreshold) => {
          const text = lines
            .map((tables) => tables.map((table) => `DELETE FROM ${table};`).join(' '))
            .join('\n');
          const analysis = await analyse(
            'tc(x) tb(x) ta(x)',
            { 'a.sql': `${text} -- ta tb` },
            { proximityThreshold },
          );
          const linesOf = (table) =>
            lines.flatMap((tables, line) => tables.filter((name) => name === table).map(() => line));
          const expected = [
            ['ta', 'tb'],
            ['ta', 'tc'],
            ['tb', 'tc'],
          ].map(([table1, table2]) => {
            const distances = linesOf(table1)
              .flatMap((a) => linesOf(table2).map((b) => Math.abs(a - b)))
              .filter((distance) => distance <= proximityThreshold);
            assert.deepEqual(
              analysis.instancesOf(table1, table2).map(({ distance }) => distance),
              distances.sort((a, b) => a - b),
            );
            return { table1, table2, occurrences: distances.length };
          });
          assert.deepEqual(
            analysis.relationships,
            expected.filter(({ occurrences }) => occurrences > 0),
          );
        },
      ),
      { seed: 3, numRuns: 40 },
    ));

  it('can be turned off', async () => {
    const analysis = await analyse(
      'ta(x) tb(x)',
      { 'a.sql': 'SELECT 1 FROM ta, tb' },
      { enableRelationshipDetection: false },
    );
    assert.deepEqual(analysis.relationships, []);
  });
});

describe('views, routines and triggers', () => {
  const TABLES = 'pets(id*) visits(pet_id) audit(id) bills(id)';
  const objectsIn = async (files) => {
    const { objects } = await analyse(TABLES, files);
    return objects.map(({ kind, name, references, calls, firesOn }) =>
      [
        kind,
        name,
        firesOn && `on ${firesOn.operations} ${firesOn.table}`,
        `(${references.map(({ tableName }) => tableName)})`,
        ...calls.map(({ within, file }) => `<${within ?? file}`),
      ]
        .filter(Boolean)
        .join(' '),
    );
  };

  it('in PostgreSQL', async () => {
    const sql = `CREATE FUNCTION note() RETURNS trigger AS $f$ DECLARE n int; BEGIN IF true THEN INSERT INTO audit VALUES (1); END IF; END $f$ LANGUAGE plpgsql;
      CREATE TRIGGER t AFTER INSERT OR DELETE ON pets FOR EACH ROW EXECUTE FUNCTION note();
      CREATE VIEW seen AS SELECT CASE WHEN true THEN 1 END FROM visits;
      SELECT 1 FROM bills;`;
    assert.deepEqual(await objectsIn({ 'a.sql': sql }), [
      'function note (audit) <t',
      'view seen (visits)',
      'trigger t on insert,delete pets ()',
    ]);
  });

  it('in T-SQL, where the batch ends them', async () => {
    const sql = `CREATE PROC dbo.Bill @id int AS\nIF @id > 0 BEGIN DELETE FROM bills; END;\nSELECT 1 FROM pets\nGO\nSELECT 1 FROM audit\nGO
      CREATE TRIGGER t ON visits AFTER UPDATE AS EXEC dbo.Bill 1; INSERT audit SELECT pet_id FROM inserted\nGO`;
    assert.deepEqual(await objectsIn({ 'a.sql': sql, 'b.cs': 'Run("EXEC dbo.Bill @id");' }), [
      'procedure Bill (bills,pets) <t <b.cs',
      'trigger t on update visits (audit)',
    ]);
  });

  it('in an Oracle package', async () => {
    const sql = `CREATE PACKAGE care IS PROCEDURE bill(n number); FUNCTION age RETURN number; END;\n/\nCREATE PACKAGE BODY care IS
      FUNCTION age RETURN number IS CURSOR c IS SELECT 1 FROM pets; BEGIN RETURN CASE WHEN 1 = 1 THEN 1 END; END age;
      PROCEDURE bill(n number) IS x number; BEGIN BEGIN x := age(); END; DELETE FROM bills; END;\nEND care;\n/\nDELETE FROM audit;`;
    assert.deepEqual(
      await objectsIn({ 'a.sql': sql, 'B.java': 'class B { String q = "{ call care.bill(?) }"; }' }),
      ['function care.age (pets) <care.bill', 'procedure care.bill (bills) <B.java'],
    );
  });

  it('in MySQL and SQLite, where the matching END does', async () => {
    const sql =
      'CREATE TRIGGER t AFTER UPDATE ON pets BEGIN DELETE FROM visits; DELETE FROM bills; END;\nDELETE FROM audit;\nCREATE TRIGGER u BEFORE DELETE ON pets FOR EACH ROW DELETE FROM bills;\nDELETE FROM audit;';
    assert.deepEqual(await objectsIn({ 'a.sql': sql }), [
      'trigger t on update pets (visits,bills)',
      'trigger u on delete pets (bills)',
    ]);
  });

  it("give a trigger's function the columns of its table", async () => {
    const sql = `CREATE FUNCTION f() RETURNS trigger AS $$ BEGIN NEW.pet_id := OLD.pet_id; END $$ LANGUAGE plpgsql;
CREATE TRIGGER t BEFORE UPDATE ON visits FOR EACH ROW EXECUTE FUNCTION f();`;
    const [{ columnReferences }] = (await analyse(TABLES, { 'a.sql': sql })).objects;
    assert.deepEqual(
      columnReferences.map(
        ({ tableName, columnName, operations }) => `${operations} ${tableName}.${columnName}`,
      ),
      ['update visits.pet_id', 'read visits.pet_id'],
    );
  });

  it('are called by a bare name, also after a prefix', async () => {
    const files = {
      'db.sql': 'CREATE TABLE app_pets (id int);\nGO\nCREATE PROCEDURE app_Purge AS DELETE FROM app_pets\nGO',
      'a.cs': 'Run("dbo.app_Purge");\nRun(Qualifier + "Purge");\nShow("Purge");',
    };
    assert.deepEqual(
      (await analyse('', files)).objects[0].calls.map(({ line }) => line),
      [1, 2],
    );
  });

  it('are named as the only users of a table', async () => {
    const analysis = await analyse(TABLES, {
      'a.sql': 'CREATE VIEW seen AS SELECT 1 FROM visits, pets; SELECT 1 FROM pets;',
    });
    assert.deepEqual(
      ['visits', 'pets', 'bills'].map((table) => analysis.usageOf(table).usedOnlyBy),
      [['seen'], [], []],
    );
  });
});

describe('wildcards', () => {
  it('are `*` outside EXISTS and COUNT, and an INSERT with no column list', async () => {
    const analysis = await analyse('a(x) b(x) c(x)', {
      'q.sql': 'INSERT INTO a SELECT b.* FROM b WHERE EXISTS (SELECT * FROM c); SELECT count(*) FROM c',
    });
    assert.deepEqual(
      ['a', 'b', 'c'].map((table) => [
        analysis.wildcardsOf(table).flatMap(({ operations }) => operations),
        analysis.usageOf(table).readByWildcard,
      ]),
      [
        [['insert'], false],
        [['read'], true],
        [[], false],
      ],
    );
  });
});

describe('a computed list of columns', () => {
  it('may name any column', async () => {
    const analysis = await analyse('a(x)', {
      'q.js':
        'q(`SELECT ${c} FROM a`); q(`UPDATE a SET ${c} WHERE x = 1`); q(`INSERT INTO a (${c}) VALUES (?)`); q(`UPDATE a SET x = ${c}`);',
    });
    assert.deepEqual(
      analysis.wildcardsOf('a').flatMap(({ operations }) => operations),
      ['read', 'update', 'insert'],
    );
  });
});

describe('discovered schemas', () => {
  it('are not doubled by the default owners of two databases', async () => {
    const { schema } = await analyse('', {
      'postgres.sql': 'CREATE TABLE public.pets (id int);',
      'mssql.sql': 'CREATE TABLE dbo.pets (id int);',
    });
    assert.deepEqual(
      schema.tables.map(({ name }) => name),
      ['pets'],
    );
  });

  it('leave out a rollback that has a comment at the margin', async () => {
    const migration =
      "<?php\nclass A {\n  function up() {\n    Schema::create('pets', function ($t) { $t->id(); });\n  }\n  function down() {\n// old\n    Schema::drop('pets');\n  }\n}";
    assert.equal(
      (await analyse('', { 'migrations/2020_01_01_000000_pets.php': migration })).schema.tables[0].columns
        .length,
      1,
    );
  });

  it('do not let a dropped trigger fire', async () => {
    const trigger = (name) => `CREATE TRIGGER ${name} AFTER INSERT ON pets BEGIN DELETE FROM pets; END;`;
    const { objects } = await analyse('', {
      'migrations/1.sql': `CREATE TABLE pets (id int); ${trigger('kept')} ${trigger('old')}`,
      'migrations/2.sql': 'DROP TRIGGER old;',
    });
    assert.deepEqual(
      objects.map(({ name, firesOn }) => [name, firesOn?.table]),
      [
        ['kept', 'pets'],
        ['old', undefined],
      ],
    );
  });
});

describe('inference', () => {
  const files = {
    'a.py':
      'run("SELECT p.name, age FROM Pets p JOIN vets v ON v.id = p.vet_id")\nrun("UPDATE pets SET weight = 1")\nrun("DELETE FROM pets")\nsay("Select a vet from the list")',
  };

  it('makes a schema from the statements when there is none', async () => {
    const analysis = await analyse('', files);
    assert.deepEqual(
      analysis.schema.tables.map(({ name, columns, inferred }) => [
        name,
        columns.map((column) => column.name).join(),
        inferred,
      ]),
      [
        ['pets', 'name,vet_id,weight', true],
        ['vets', 'id', true],
      ],
    );
    assert.deepEqual(factsOf(analysis).links, ['pets.vet_id>vets.id']);
  });

  it('takes the tables that any program creates, with their keys, but not its scratch', async () => {
    const app = `run("CREATE TABLE IF NOT EXISTS vets (id int PRIMARY KEY)")
run("CREATE TABLE pets (id int PRIMARY KEY, vet int REFERENCES vets)")
run("CREATE TEMP TABLE picks (id int)")
run("CREATE TABLE pets_new (id int)")
run("SELECT age FROM pets")
run("DELETE FROM picks")`;
    const analysis = await analyse('', { 'app.py': app, 'tests/a.py': 'run("CREATE TABLE mock (id int)")' });
    assert.deepEqual(
      analysis.schema.tables.map(
        ({ name, columns, foreignKeys, definedAt }) =>
          `${name}(${columns.map((column) => column.name)}) ${foreignKeys.map(({ table }) => table)}@${definedAt.line}`,
      ),
      ['vets(id) @1', 'pets(id,vet,age) vets@2'],
    );
    assert.deepEqual(factsOf(analysis).uses, ['R pets']);
    const names = async (tables, files) =>
      (await projectOf(tables, { 'app.py': app, ...files }).loadSchema()).tables.map(({ name }) => name);
    assert.deepEqual(await names('', { 'db.py': 'run("CREATE TABLE fees (id int)")' }), [
      'fees',
      'vets',
      'pets',
    ]);
    assert.deepEqual(await names('', { 'a.sql': 'CREATE TABLE fees (id int)' }), ['fees']);
    assert.deepEqual(await names('fees(id)', {}), ['fees']);
  });

  it('lists a table that the schema lacks when another file holds its name', () =>
    check(
      'pets(id)',
      {
        'names.php': '<?php define("PETS_TABLE", "pets"); define("VETS_TABLE", "vets");',
        'a.php': '<?php q("DELETE FROM " . VETS_TABLE);',
      },
      { missing: 'vets', unresolved: '' },
    ));

  it('adds to a discovered schema that covers little of the code, but not to a chosen one', async () => {
    const code = {
      'plugin.sql': 'CREATE TABLE extra (id int);',
      'a.py': [...'abcdefghij'].map((name) => `run("DELETE FROM t_${name}")`).join('\n'),
    };
    const [found, chosen] = [
      await analyse('', code),
      await analyse('', code, { tablesViewsFile: 'plugin.sql' }),
    ];
    assert.deepEqual(
      [found, chosen].map(({ schema, missingTables }) => [schema.tables.length, missingTables.length]),
      [
        [11, 0],
        [1, 10],
      ],
    );
  });

  it('gives columns to tables that are listed by name alone', () =>
    check(
      '',
      { ...files, 'tables_views.json': '{ "tables": ["pets", "vets"] }' },
      { links: 'pets.vet_id>vets.id', unknown: '' },
    ));
});

describe('warnings of unknown names', () => {
  const unknown = (files, names) =>
    check('pets(id)', { ...files, 'z.sql': 'SELECT 1 FROM pets, petz' }, { unknown: names });
  it('are not given in migrations', () =>
    unknown({ 'db/migrations/1.sql': 'SELECT p.fur FROM pets p, cats' }, 'petz'));
  it('are not given for the value of a variable', () =>
    unknown({ 'a.js': 'const t = "cats"; q(`SELECT * FROM pets, ${t}`)' }, 'petz'));
  it('are not given where a hole may define the name', () =>
    unknown({ 'a.js': 'q(`WITH ${more} SELECT * FROM pets, cats`)' }, 'petz'));
  it('are only for near misses when the schema lacks many tables', () =>
    unknown(
      { 'a.sql': `SELECT 1 FROM pets${[...'abcdefghij'].map((letter) => `, view_${letter}`).join('')}` },
      'petz',
    ));
});
