import { check } from './support';

describe('schema: migrations', () => {
  it('replays Flyway by version, from its baseline, without undo scripts', () =>
    check(
      {
        'sql/V1__start.sql': 'CREATE TABLE forgotten (a int);',
        'sql/B2__baseline.sql': 'CREATE TABLE kilns (id int PRIMARY KEY, a int);',
        'sql/V2_1__rename.sql': 'ALTER TABLE kilns RENAME COLUMN a TO b;',
        'sql/V10__again.sql': 'ALTER TABLE kilns RENAME COLUMN b TO heat;',
        'sql/U10__again.sql': 'DROP TABLE kilns;',
        'sql/R__views.sql': 'CREATE OR REPLACE VIEW hot AS SELECT * FROM kilns;',
      },
      'kilns(*id, heat)\nview hot(id, heat)',
    ));

  it('leaves out down files and down parts', () =>
    check(
      {
        'migrations/20240101120000_a.up.sql': 'CREATE TABLE a (x int);',
        'migrations/20240101120000_a.down.sql': 'DROP TABLE a;',
        'migrations/20240102120000_b.sql':
          '-- +goose Down\nDROP TABLE a;\n-- +goose Up\nCREATE TABLE b (x int);',
        'migrations/20240103120000_c.sql':
          '-- migrate:up\nCREATE TABLE c (x int);\n-- migrate:down\nDROP TABLE c;',
        'migrations/20240104120000_d/up.sql': '-- down the line we need this\nCREATE TABLE d (x int);',
        'migrations/20240104120000_d/down.sql': 'DROP TABLE d;',
        'migrations/20240105120000_drill_down.sql': 'ALTER TABLE d ADD y int;',
        'migrations/20240106120000_z_up.sql': 'ALTER TABLE d ADD z int;',
        'migrations/20240106120000_z_down.sql': 'DROP TABLE d;',
      },
      'a(x)\nb(x)\nc(x)\nd(x, y, z)',
    ));

  it('runs one variant of each step, after the full schema that covers the earlier ones', () =>
    check(
      {
        'schema/delta/7/01old.sql': 'CREATE TABLE forgotten (x int);',
        'schema/full_schemas/7/full.sql.postgres': 'CREATE TABLE a (x int);',
        'schema/full_schemas/7/full.sql.sqlite': 'CREATE TABLE a (x int); CREATE TABLE lite (x int);',
        'schema/delta/10/01add.sql.postgres': 'ALTER TABLE a ADD y int;',
        'schema/delta/10/01add.sql.sqlite': 'ALTER TABLE a ADD z int;',
      },
      'a(x, y)',
    ));

  it('applies migrations to the dump that they start from', () =>
    check(
      {
        'db/start.sql': 'CREATE TABLE a (x int, y int); CREATE TABLE b (x int);',
        'db/migrations/001_tidy.sql': 'ALTER TABLE a DROP COLUMN y; DROP TABLE b; CREATE TABLE c (x int);',
      },
      'a(x)\nc(x)',
    ));

  it('reads DDL in the strings of a program, and not its messages', () =>
    check(
      {
        'store/migrations.go':
          'package store\nfunc up() {\n\texec(`CREATE TABLE jars (id int, lid int)`)\n\texec("ALTER TABLE jars " + "DROP COLUMN lid")\n' +
          '\tlog("could not drop table jars")\n}\nfunc down() {\n\texec("DROP TABLE jars")\n}',
        'inc/schema.php':
          '<?php $sql = "CREATE TABLE $db->pots (\n id int,\n PRIMARY KEY  (id)\n) $collate;";',
      },
      'jars(id)\npots(*id)',
    ));

  it('reads schema.rb', () =>
    check(
      {
        'db/schema.rb': `ActiveRecord::Schema[7.1].define(version: 2024_01_01) do
          create_table "people", primary_key: "code", id: :string do |t|
            t.string "name", default: "#", null: false # t.string "not_this"
            t.index ["name"], name: "by_name", unique: true
            t.check_constraint "length(name) > 0"
          end
          create_table "glazes", id: false do |t|
            t.bigint "person_id"
            t.bigint "tester"
          end
          add_foreign_key "glazes", "people"
          add_foreign_key "glazes", "people", column: "tester", primary_key: "name"
        end`,
      },
      'people(*code, name) unique(name)\nglazes(person_id, tester) person_id>people.code tester>people.name',
    ));

  it('replays Rails migrations with their SQL, and a plugin that adds to them', () =>
    check(
      {
        'db/migrate/1_start.rb': `class Start < ActiveRecord::Migration[7.0]
  def self.up
    create_table(:potters) { |p| p.string :name, :fax }
    create_table :bowls, :force => true do |t|
      t.references :potter, foreign_key: true
      t.column "size", :integer
      t.timestamps
    end
    execute <<~SQL
      ALTER TABLE bowls ADD depth int
    SQL
    rename_column :bowls, :depth, :height
    create_join_table :potters, :bowls
  end

  def self.down
    drop_table :bowls
  end
end`,
        'db/migrate/2_tidy.rb': `class Tidy < ActiveRecord::Migration[7.0]
  def change
    remove_column :potters, :fax, :string
    add_index :bowls, %i[size height],
      unique: true
    remove_index :bowls, :potter_id
    change_table :bowls do |t|
      t.remove_timestamps
    end
    reversible do |dir|
      dir.down { drop_table :potters }
    end
    rename_table :potters, :makers
  end
end`,
        'plugins/tips/db/migrate/1_tips.rb':
          'class Tips < ActiveRecord::Migration[7.0]\n  def change\n    add_column :makers, :tips, :integer\n  end\nend',
      },
      `makers(*id, name, tips)
       bowls(*id, potter_id, size, height) potter_id>makers.id unique(size,height)
       bowls_potters(potter_id, bowl_id)`,
    ));

  it('replays Laravel migrations', () =>
    check(
      {
        'database/migrations/2024_01_01_000000_start.php': `<?php
return new class extends Migration {
    public function up(): void
    {
        Schema::create('potters', function (Blueprint $table) {
            $table->id();
            $table->string('email', 80)->unique();
            $table->softDeletes();
        });
        Schema::create('bowls', function (Blueprint $t) {
            $t->uuid('code')->primary();
            $t->foreignId('potter_id')->constrained();
            $t->integer('buyer'); $t->integer('fax');
            $t->foreign('buyer')->references('id')->on('potters');
        });
        Schema::table('bowls', fn (Blueprint $t) => $t->dropColumn(['fax']));
    }

    public function down(): void
    {
        Schema::dropIfExists('bowls');
    }
};`,
      },
      `potters(*id, email, deleted_at) unique(email)
       bowls(*code, potter_id, buyer) potter_id>potters.id buyer>potters.id`,
    ));

  it('replays Knex migrations', () =>
    check(
      {
        'migrations/20240101_start.js': `exports.up = (knex) =>
  knex.schema
    .createTable('potters', (t) => { t.increments(); t.timestamps(true, true); })
    .createTable('bowls', function (table) {
      table.integer('maker').references('potters.id').index();
      table.text('note');
    })
    .alterTable('bowls', t => t.renameColumn('note', 'remark'));

exports.down = (knex) =>
  knex.schema.dropTable('bowls');`,
      },
      'potters(*id, created_at, updated_at)\nbowls(maker, remark) maker>potters.id index(maker)',
    ));

  it('replays Alembic revisions by their links', () =>
    check(
      {
        'alembic/versions/f3_start.py': `from alembic import op
revision = 'f3'
down_revision = None
def upgrade():
    op.create_table('potters', sa.Column('id', sa.Integer(), primary_key=True), sa.Column('fax', sa.Text))
    op.create_table('bowls', sa.Column('maker', sa.Integer()), sa.ForeignKeyConstraint(['maker'], ['potters.id']))
def downgrade():
    op.drop_table('bowls')`,
        'alembic/versions/0a_tidy.py': `from alembic import op
revision: str = "0a"
down_revision: str = "f3"
def upgrade() -> None:
    op.create_index(op.f('ix'), 'bowls', ['maker'], unique=True)
    with op.batch_alter_table('potters') as batch:
        batch.drop_column('fax')
    op.alter_column('bowls', 'maker', new_column_name='potter')`,
      },
      'potters(*id)\nbowls(potter) potter>potters.id unique(potter)',
    ));

  it('replays Django migrations', () =>
    check(
      {
        'shop/migrations/0001_initial.py': `class Migration(migrations.Migration):
    operations = [
        migrations.CreateModel(name='Potter', fields=[('id', models.AutoField(primary_key=True))], options={'db_table': 'potters'}),
        migrations.CreateModel(name='Bowl', fields=[
            ('id', models.AutoField(primary_key=True)),
            ('fax', models.TextField()),
            ('maker', models.ForeignKey(on_delete=models.CASCADE, to='shop.potter')),
            ('fans', models.ManyToManyField(to='shop.Potter')),
        ]),
        migrations.RemoveField(model_name='bowl', name='fax'),
        migrations.RenameField(model_name='bowl', old_name='maker', new_name='author'),
    ]`,
      },
      `potters(*id)
       shop_bowl(*id, author_id) author_id>potters.id index(author_id)
       shop_bowl_fans(*id, bowl_id, potter_id) bowl_id>shop_bowl.id potter_id>potters.id unique(bowl_id,potter_id) index(bowl_id) index(potter_id)`,
    ));

  it('reads a virtual table of Rails', () =>
    check(
      {
        'db/schema.rb':
          'ActiveRecord::Schema[8.0].define do\n  create_virtual_table "glazes", "fts5", ["name"]\nend',
      },
      'glazes(?)',
    ));
});
