import { Attributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import type { DataSet } from '../../model/queries/message.js';
import type { Series } from '../../model/data/series.js';
import type { Attribute, Structure } from '../../model/structures/structure.js';

/** Attributes under a partial key. With no dimension in the key, they are the data set's. */
export interface Group {
  readonly id: string;
  readonly key: Key;
  attributes: Attributes;
}

/** Whether SDMX-ML carries an attribute before the series: on the data set or in a group. The ECB puts the rest on the series. */
export function comesFirst({ level, group }: Attribute, { key, observations }: Series): boolean {
  return group !== undefined || level?.length === 0 || (key.isPartial && observations.length === 0);
}

/** The groups of a data set. They stand before its series, so finding them takes a pass of its own, where there can be any. */
export async function groupsOf(dataSet: DataSet): Promise<Group[]> {
  const { structure } = dataSet.flow;
  const groups = new Map<string, Group>();
  if (!dataSet.asSent && !structure.attributes.some(({ level, group }) => group !== undefined || level?.length === 0))
    return [];
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      for (const [id, value] of series.attributes) {
        const attribute = structure.attribute(id)!;
        if (!comesFirst(attribute, series)) continue;
        const level = positionsOf(structure, attribute.group) ?? attribute.level!;
        const key = series.key.at(level);
        if (!groups.has(key.text))
          groups.set(key.text, { id: attribute.group ?? groupAt(structure, level), key, attributes: Attributes.none });
        const group = groups.get(key.text)!;
        group.attributes = group.attributes.set(id, value);
      }
    }
  }
  return [...groups.values()];
}

function positionsOf(structure: Structure, group: string | undefined): number[] | undefined {
  return structure.definition.groups.find(({ id }) => id === group)?.dimensions.map((id) => structure.positionOf(id)!);
}

function groupAt(structure: Structure, level: readonly number[]): string {
  const fits = (id: string): boolean =>
    positionsOf(structure, id)!
      .sort((a, b) => a - b)
      .join() === level.join();
  return structure.definition.groups.find(({ id }) => fits(id))?.id ?? 'Group';
}
