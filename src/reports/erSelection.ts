import { appendTo } from '../common/collections';
import type { ErModel, ErRelationship } from './erModel';

export interface Focus {
  table: string;
  /** How many relationships away a neighbour may be. */
  depth: number;
}

/** The entities that a diagram may show, in the order in which they get room. */
export function candidatesOf(model: ErModel, omitIsolated: boolean, focus?: Focus): number[] {
  const neighbours = new Map<number, number[]>();
  for (const { ends } of model.relationships) {
    appendTo(neighbours, ends[0], ends[1]);
    appendTo(neighbours, ends[1], ends[0]);
  }
  const all = [...model.entities.keys()];
  if (!focus) return omitIsolated ? all.filter((entity) => neighbours.has(entity)) : all;
  const centre = all.filter((entity) => model.entities[entity].name === focus.table);
  const distances = new Map(centre.map((entity) => [entity, 0]));
  // A Map's iterator reaches what is added on the way, which makes this breadth first.
  for (const [entity, distance] of distances) {
    if (distance === focus.depth) break;
    for (const next of neighbours.get(entity) ?? [])
      if (!distances.has(next)) distances.set(next, distance + 1);
  }
  return [...distances.keys()];
}

export function relationshipsAmong(model: ErModel, entities: readonly number[]): ErRelationship[] {
  const shown = new Set(entities);
  return model.relationships.filter(({ ends }) => shown.has(ends[0]) && shown.has(ends[1]));
}

/**
 * At most `most`: those of the focus, then those that keep the diagram in one piece, then the strongest that lead to
 * a key. Joins with no direction are mostly short cuts past a key, and would only tangle the picture.
 */
export function thinOut(relationships: ErRelationship[], most: number, centre?: number): ErRelationship[] {
  if (relationships.length <= most) return relationships;
  const joinedTo = new Map<number, number>();
  const pieceOf = (entity: number): number => {
    while (joinedTo.has(entity)) entity = joinedTo.get(entity)!;
    return entity;
  };
  const ofCentre = relationships.filter(({ ends }) => ends.some((entity) => entity === centre));
  const toKeys = relationships.filter(({ direction, declared }) => declared || direction !== 'bidirectional');
  const connecting = [...ofCentre, ...toKeys, ...relationships].filter(({ ends }) => {
    const [one, other] = ends.map(pieceOf);
    if (one !== other) joinedTo.set(Math.max(one, other), Math.min(one, other));
    return one !== other;
  });
  return [...new Set([...ofCentre, ...connecting, ...toKeys])].slice(0, most);
}
