import { check } from '../../support/facts';

const TABLES = 'nests(id*, tree_id) trees(id*) access_tokens(id)';

describe('further libraries', () => {
  it('Doctrine attributes and DQL', () =>
    check(
      TABLES,
      {
        'Nest.php': `<?php\n#[ORM\\Entity]\n#[ORM\\Table(name: 'nests')]\nclass Nest { #[ORM\\Id] private int $id; }`,
        'find.php': `<?php $em->createQuery('SELECT n FROM Nest n WHERE n.id = 1');`,
      },
      { uses: '? nests, R nests' },
    ));

  it('a statement that ends in a prefixed name is SQL, and no helper call', () =>
    check(
      TABLES,
      { 'a.php': '<?php $sql = "DELETE FROM `" . DB_PREFIX . "nests`"; $this->db->query($sql);' },
      { uses: 'D nests' },
    ));

  it("a builder given a class's constant", () =>
    check(
      TABLES,
      {
        'Nest.php':
          "<?php class Nest { const TABLE = 'nests'; function all() { return $this->db->table(self::TABLE)->get(); } }",
        'Tree.php':
          "<?php class Tree { const TABLE = 'trees'; function fell() { $this->db->table(Nest::TABLE)->delete(); } }",
      },
      { uses: 'R nests, D nests' },
    ));

  it('Kysely', () =>
    check(
      TABLES,
      {
        'a.ts': `await db.selectFrom('nests').innerJoin('trees', 'trees.id', 'nests.tree_id').execute();\nawait db.deleteFrom('access_tokens').execute();`,
      },
      { uses: 'R nests, R trees, D access_tokens', joins: 'nests.tree_id=trees.id' },
    ));

  it('Supabase, but not its storage', () =>
    check(
      TABLES,
      {
        'a.ts': `await supabase.from('nests').update({ tree_id: 1 }).eq('id', 2);\nawait supabase.storage.from('trees').remove([]);`,
      },
      { uses: 'U nests' },
    ));

  it("an association to a library's class", () =>
    check(
      TABLES,
      {
        'tree.rb':
          "class Tree < ApplicationRecord\n  has_many :access_tokens, class_name: 'Auth::Token'\nend\n",
      },
      { used: 'trees, access_tokens' },
    ));
});
