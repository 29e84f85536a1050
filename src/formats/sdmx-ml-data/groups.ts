/*
 * Collects the attributes that SDMX-ML writes before the series: those of the data set and of groups. In the model,
 * every series carries these attributes itself. For example, if M.DE.BREAD and Q.DE.BREAD have a TITLE that the DSD
 * attaches to the sibling group, the message gets one Group for DE.BREAD with that TITLE.
 */

import { Attributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import type { Series } from '../../model/data/series.js';
import type { DataSet } from '../../model/queries/message.js';
import type { Attribute, Structure } from '../../model/structures/structure.js';

/** The attributes that attach to one partial key. If the key has no dimension, they are those of the data set. */
export interface AttributeGroup {
  readonly id: string;
  readonly key: Key;
  attributes: Attributes;
}

/**
 * Whether an attribute is written on the data set or in a Group, before the series. That holds if the DSD attaches it
 * there, or if the series is only a partial key with attributes. All others go on the Series, as the ECB writes them.
 */
export function isWrittenBeforeSeries({ level, group }: Attribute, { key, observations }: Series): boolean {
  return group !== undefined || level?.length === 0 || (key.isPartial && observations.length === 0);
}

/** Collects the groups of a data set. This costs an extra pass over the series, unless the data set can have none. */
export async function collectGroups(dataSet: DataSet): Promise<AttributeGroup[]> {
  const { structure } = dataSet.flow;
  const groups = new Map<string, AttributeGroup>();
  if (!dataSet.asSent && !structure.attributes.some(({ level, group }) => group !== undefined || level?.length === 0))
    return [];
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      for (const [id, value] of series.attributes) {
        const attribute = structure.attribute(id)!;
        if (!isWrittenBeforeSeries(attribute, series)) continue;
        const level = positionsOf(structure, attribute.group) ?? attribute.level!;
        const key = series.key.partialKeyAt(level);
        if (!groups.has(key.text))
          groups.set(key.text, {
            id: attribute.group ?? findGroupId(structure, level),
            key,
            attributes: Attributes.none,
          });
        const group = groups.get(key.text)!;
        group.attributes = group.attributes.set(id, value);
      }
    }
  }
  return [...groups.values()];
}

/** Returns the positions of the dimensions of one of the DSD's groups. */
function positionsOf(structure: Structure, group: string | undefined): number[] | undefined {
  return structure.definition.groups.find(({ id }) => id === group)?.dimensions.map((id) => structure.positionOf(id)!);
}

/** Returns the id of the DSD's group that has exactly these dimensions, or "Group" if there is none. */
function findGroupId(structure: Structure, level: readonly number[]): string {
  const fits = (id: string): boolean =>
    positionsOf(structure, id)!
      .sort((a, b) => a - b)
      .join() === level.join();
  return structure.definition.groups.find(({ id }) => fits(id))?.id ?? 'Group';
}
