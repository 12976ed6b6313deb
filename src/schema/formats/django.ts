import path from 'node:path';
import type { SchemaBuilder } from '../builder';
import { DraftTable } from '../draftTable';
import { type Chain, chainsWithin, optionOf, type Term, textOf, textsOf } from './calls';
import type { DslEdits } from './dslEdits';

/** Migrations name models and fields; these are the tables and columns behind them, for each app being read. */
interface Model {
  table: DraftTable;
  /** By field: a column's name, or the join table of a many-to-many field. */
  fields: Map<string, string | DraftTable>;
}

const modelsByApp = new WeakMap<SchemaBuilder, Map<string, Model>>();

export function* readDjango(calls: Chain[], edits: DslEdits): Generator<number> {
  const models = modelsByApp.get(edits.builder) ?? new Map<string, Model>();
  modelsByApp.set(edits.builder, models);
  const app = new App(path.basename(path.join(edits.path, '../..')), models, edits);
  for (const chain of chainsWithin(calls)) {
    if (chain.length !== 2 || chain[0].text !== 'migrations') continue;
    yield chain[1].start;
    app.apply(chain[1]);
  }
}

class App {
  constructor(
    private readonly label: string,
    private readonly models: Map<string, Model>,
    private readonly edits: DslEdits,
  ) {}

  apply(call: Term): void {
    const argument = (name: string, position: number): Chain | undefined =>
      call.options.get(name) ?? call.items[position];
    const modelAt = call.options.get('model_name') ?? call.options.get('name') ?? argument('old_name', 0);
    const modelName = textOf(modelAt)?.toLowerCase() ?? '';
    if (call.text === 'CreateModel' && modelAt)
      return this.create(modelName, modelAt, argument('fields', 1), argument('options', 2)?.[0]);
    const model = this.models.get(modelName);
    if (!model) return;
    const { builder } = this.edits;
    switch (call.text) {
      case 'DeleteModel':
        for (const field of [model.table, ...model.fields.values()])
          if (typeof field !== 'string') builder.drop(field);
        return;
      case 'RenameModel': {
        const newName = textOf(argument('new_name', 1))?.toLowerCase() ?? modelName;
        this.models.set(newName, model);
        if (model.table.name === `${this.label}_${modelName}`)
          builder.rename(model.table, { name: `${this.label}_${newName}` });
        return;
      }
      case 'AlterModelTable':
        return this.edits.rename(model.table, argument('table', 1));
      case 'AddField':
      case 'AlterField':
        return this.addField(model, modelName, argument('name', 1), argument('field', 2)?.at(-1));
      case 'RemoveField': {
        const field = model.fields.get(textOf(argument('name', 1)) ?? '') ?? '';
        return typeof field === 'string' ? model.table.dropColumn(field) : builder.drop(field);
      }
      case 'RenameField':
        return this.renameField(model, textOf(argument('old_name', 1)) ?? '', argument('new_name', 2));
      case 'AddIndex':
      case 'AddConstraint':
        return this.addIndex(model, (argument('index', 1) ?? argument('constraint', 1))?.at(-1));
      case 'RemoveIndex':
      case 'RemoveConstraint':
        return this.edits.dropIndex(model.table, textOf(argument('name', 1)));
      case 'AlterUniqueTogether':
        return this.addUniqueTogether(model, argument('unique_together', 1));
    }
  }

  private create(name: string, at: Chain, fields: Chain | undefined, options: Term | undefined): void {
    if (optionOf(options, 'proxy') === 'True') return;
    const table = this.edits.create(at, 'table', optionOf(options, 'db_table') ?? `${this.label}_${name}`);
    if (!table) return;
    const model = { table, fields: new Map() };
    this.models.set(name, model);
    for (const [pair] of fields?.[0].items ?? [])
      this.addField(model, name, pair.items[0], pair.items[1]?.at(-1));
    for (const key of ['indexes', 'constraints'])
      options?.options.get(key)?.[0].items.forEach((index) => this.addIndex(model, index.at(-1)));
    this.addUniqueTogether(model, options?.options.get('unique_together'));
  }

  private addField(
    { table, fields }: Model,
    modelName: string,
    at: Chain | undefined,
    field: Term | undefined,
  ): void {
    const name = textOf(at);
    if (!at || !name || !field) return;
    const to = field.options.get('to');
    const [label, targetName] = (textOf(to) ?? 'auth.user').toLowerCase().split('.');
    const target =
      (label === this.label ? this.models.get(targetName)?.table.name : undefined) ??
      `${label}_${targetName}`;
    if (field.text === 'ManyToManyField') {
      if (field.options.has('through')) return;
      const join = new DraftTable(
        { name: optionOf(field, 'db_table') ?? `${table.name}_${name}` },
        'table',
        this.edits.placeOf(at),
      );
      const sides =
        targetName === modelName
          ? [`from_${modelName}_id`, `to_${modelName}_id`]
          : [`${modelName}_id`, `${targetName}_id`];
      for (const column of ['id', ...sides]) this.edits.addColumn(join, at, undefined, column);
      join.primaryKey = ['id'];
      join.addIndex({ columns: sides, unique: true });
      for (const side of sides) join.addIndex({ columns: [side], unique: false });
      [table.name, target].forEach((side, position) =>
        this.edits.addForeignKey(join, [sides[position]], side, []),
      );
      fields.set(name, this.edits.builder.add(join));
      return;
    }
    const column = optionOf(field, 'db_column') ?? (to ? `${name}_id` : name);
    const earlier = fields.get(name);
    if (typeof earlier === 'string' && earlier !== column)
      table.renameColumn(earlier, column, this.edits.placeOf(at));
    fields.set(name, column);
    this.edits.addColumn(table, at, to ? undefined : field.text, column);
    const is = (option: string): boolean => optionOf(field, option) === 'True';
    const unique = is('unique') || field.text === 'OneToOneField';
    if (is('primary_key')) table.primaryKey = [column];
    else if (unique || to || is('db_index')) table.addIndex({ columns: [column], unique });
    table.dropForeignKeys((key) => key.columns[0] === column);
    if (to) this.edits.addForeignKey(table, [column], target, textsOf(field.options.get('to_field')));
  }

  private renameField({ table, fields }: Model, name: string, at: Chain | undefined): void {
    const [field, newName] = [fields.get(name), textOf(at)];
    if (!field || !newName || !at) return;
    const renamed = field === name ? newName : field === `${name}_id` ? `${newName}_id` : field;
    fields.set(newName, renamed);
    if (typeof field !== 'string') this.edits.builder.rename(field, { name: `${table.name}_${newName}` });
    else if (typeof renamed === 'string') table.renameColumn(field, renamed, this.edits.placeOf(at));
  }

  private addIndex(model: Model, index: Term | undefined): void {
    const unique = index?.text === 'UniqueConstraint' && !index.options.has('condition');
    model.table.addIndex({
      name: optionOf(index, 'name'),
      columns: columnsOf(model, index?.options.get('fields')),
      unique,
    });
  }

  private addUniqueTogether(model: Model, sets: Chain | undefined): void {
    for (const set of chainsWithin(sets ? [sets] : [])) {
      if (set[0].kind === 'group') model.table.addIndex({ columns: columnsOf(model, set), unique: true });
    }
  }
}

function columnsOf({ fields }: Model, list: Chain | undefined): string[] {
  return textsOf(list)
    .map((name) => fields.get(name.replace(/^-/, '')))
    .filter((column) => typeof column === 'string');
}
