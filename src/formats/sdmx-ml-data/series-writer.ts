/*
 * Writes the series of an SDMX-ML data set. `dimensionAtObservation` decides which dimensions go on the Series and
 * which on the Obs. In the structure-specific syntax:
 *
 *   TIME_PERIOD     <Series FREQ="M" REF_AREA="DE"><Obs TIME_PERIOD="2024-01" OBS_VALUE="1.5"/></Series>
 *   REF_AREA        <Series FREQ="M" TIME_PERIOD="2024-01"><Obs REF_AREA="DE" OBS_VALUE="1.5"/></Series>
 *   AllDimensions   <Obs FREQ="M" REF_AREA="DE" TIME_PERIOD="2024-01" OBS_VALUE="1.5"/>
 */

import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import type { Observation, Series } from '../../model/data/series.js';
import { formatValue, NOT_SENT } from '../../model/data/value.js';
import {
  hasAttributes,
  splitIntoCells,
  type FlatEntry,
  type DataMessage,
  type DataSet,
} from '../../model/queries/message.js';
import { ALL_DIMENSIONS, TIME_PERIOD, type Structure } from '../../model/structures/structure.js';
import { unsupportedByFormat } from '../format.js';
import { isWrittenBeforeSeries } from './groups.js';
import type { ComponentPairs, DataSyntax } from './syntax.js';

/** Writes the series of one data set. Call `write` for each series, and then `end`. */
export class XmlSeriesWriter {
  private readonly structure: Structure;
  private readonly observationDimension: string;
  /** In a cross-sectional message, the text that started the open Series element. */
  private section: string | undefined;

  constructor(
    private readonly syntax: DataSyntax,
    private readonly message: DataMessage,
    private readonly dataSet: DataSet,
  ) {
    this.structure = dataSet.flow.structure;
    this.observationDimension = message.observationDimension ?? TIME_PERIOD;
  }

  write(series: Series): string {
    const { key, observations } = series;
    const { action } = this.dataSet;
    const attributes = series.attributes.filter((id) => !isWrittenBeforeSeries(this.structure.attribute(id)!, series));
    // If all its attributes went into groups, nothing is left to write. In a Delete, an empty Series element would even
    // delete the whole series.
    const isAllInGroups = series.attributes.size > 0 && attributes.size === 0 && observations.length === 0;
    if (isAllInGroups && (action === 'Delete' || key.isPartial)) return '';
    const codes = this.keyPairs(key);
    if (codes.length === 0) throw unsupportedByFormat('delete without naming any dimension');
    if (this.observationDimension === TIME_PERIOD) return this.formatTimeSeries(codes, attributes, observations);
    return splitIntoCells({ key, attributes, observations }, action)
      .map((cell) =>
        this.observationDimension === ALL_DIMENSIONS ? this.formatFlat(codes, cell) : this.formatInSection(codes, cell),
      )
      .join('');
  }

  /** Returns the end tag that is still due after the last series, if any. */
  end(): string {
    return this.section === undefined ? '' : this.syntax.closeSeries;
  }

  /** Pairs each code of a key with its dimension. Open dimensions are left out. */
  keyPairs({ codes }: Key): ComponentPairs {
    return this.structure.dimensions.flatMap(({ id }, at) => (codes[at] === '' ? [] : [[id, codes[at]!] as const]));
  }

  /** Lists attributes in the order of the DSD. In a Delete, each has a placeholder for its value. */
  attributePairs(attributes: Attributes): ComponentPairs {
    if (attributes.size === 0 || !hasAttributes(this.message)) return [];
    const deleting = this.dataSet.action === 'Delete';
    return this.structure.attributes
      .filter(({ id }) => attributes.has(id))
      .map((attribute) => [
        attribute.id,
        deleting ? this.syntax.deletionPlaceholder(attribute) : attributes.get(attribute.id)!,
      ]);
  }

  private formatTimeSeries(
    codes: ComponentPairs,
    attributes: Attributes,
    observations: readonly Observation[],
  ): string {
    const { syntax } = this;
    const endOf = memoizeByAttributes((observationAttributes) =>
      syntax.observationEnd(this.attributePairs(observationAttributes)),
    );
    let text = syntax.openSeries(codes, this.attributePairs(attributes));
    for (const observation of observations)
      text += syntax.observation(
        observation.period.text,
        this.formatObservationValue(observation),
        endOf(observation.attributes),
      );
    return text + syntax.closeSeries;
  }

  private formatFlat(codes: ComponentPairs, { attributes, observation }: FlatEntry): string {
    return this.formatKeyedObservation(withPeriod(codes, observation), attributes, observation);
  }

  /**
   * Formats one observation of a cross-section, and starts a new Series element where the section changes. A series
   * attribute goes on the Obs if it depends on the observation dimension, and otherwise on the Series.
   */
  private formatInSection(codes: ComponentPairs, { attributes, observation }: FlatEntry): string {
    const { syntax, structure, observationDimension } = this;
    const varies = (id: string): boolean =>
      structure.attribute(id)!.level!.includes(structure.positionOf(observationDimension)!);
    const varying = attributes.filter(varies);
    const shared = attributes.filter((id) => !varies(id));
    const section = syntax.openSeries(
      withPeriod(
        codes.filter(([id]) => id !== observationDimension),
        observation,
      ),
      this.attributePairs(shared),
    );
    const start = section === this.section ? '' : this.end() + section;
    this.section = section;
    // The Series already names the attributes to delete. An Obs with only its code would delete its whole series.
    if (this.dataSet.action === 'Delete' && shared.size > 0 && varying.size === 0) return start;
    return (
      start +
      this.formatKeyedObservation(
        codes.filter(([id]) => id === observationDimension),
        varying,
        observation,
      )
    );
  }

  private formatKeyedObservation(
    key: ComponentPairs,
    attributes: Attributes,
    observation: Observation | undefined,
  ): string {
    const end = this.syntax.observationEnd(
      this.attributePairs(attributes.with(observation?.attributes ?? Attributes.none)),
    );
    return this.syntax.keyedObservation(
      key,
      this.observationDimension === ALL_DIMENSIONS,
      observation && this.formatObservationValue(observation),
      end,
    );
  }

  private formatObservationValue({ value }: Observation): string | undefined {
    return this.dataSet.action === 'Delete' || value === NOT_SENT ? undefined : formatValue(value, 'NaN');
  }
}

function withPeriod(codes: ComponentPairs, observation: Observation | undefined): ComponentPairs {
  return observation ? [...codes, [TIME_PERIOD, observation.period.text]] : codes;
}
