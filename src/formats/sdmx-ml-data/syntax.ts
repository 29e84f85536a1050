import type { Flow } from '../../model/families/flow.js';
import type { DataSet } from '../../model/queries/message.js';
import type { ArtefactLink } from '../../model/structures/artefact.js';
import type { Attribute } from '../../model/structures/structure.js';
import type { MlVersion } from '../xml/sdmx.js';

/** Component ids with their values, in the order in which they are written. */
export type ComponentPairs = readonly (readonly [id: string, value: string])[];

/** A dataflow as the header of a message declares it, in a Structure element. */
export interface FlowDeclaration {
  readonly flow: Flow;
  /** The `structureID`, which the data sets repeat as their `structureRef`. */
  readonly id: string;
  /** The prefix of the dataflow's own XML namespace. Only the structure-specific syntax uses it. */
  readonly prefix: string;
  readonly observationDimension: string;
}

/** How one kind of SDMX-ML, generic or structure-specific, writes each part of a data message. */
export interface DataSyntax {
  /** The name of the root element. */
  readonly root: string;
  readonly mlVersion: MlVersion;
  /** Returns the value to write for an attribute that a Delete removes. */
  deletionPlaceholder(attribute: Attribute): string;
  /** Returns the namespace declarations that the root needs, besides those for `message` and `common`. */
  namespaces(declarations: readonly FlowDeclaration[]): Record<string, string>;
  /** Returns the XML attributes of the header's Structure, besides `structureID` and `dimensionAtObservation`. */
  declarationAttributes(declaration: FlowDeclaration): Record<string, string>;
  openDataSet(declaration: FlowDeclaration, dataSet: DataSet, attributes: ComponentPairs): string;
  group(declaration: FlowDeclaration, id: string, key: ComponentPairs, attributes: ComponentPairs): string;
  openSeries(key: ComponentPairs, attributes: ComponentPairs): string;
  readonly closeSeries: string;
  /** Formats an observation's attributes and its end tag. Many observations share this text, so it is reused. */
  observationEnd(attributes: ComponentPairs): string;
  /** Formats an observation of a time series. `end` comes from `observationEnd`. */
  observation(period: string, value: string | undefined, end: string): string;
  /** Formats an observation of a cross-section, whose key is one dimension, or of the flat layout, with all of them. */
  keyedObservation(key: ComponentPairs, isFlat: boolean, value: string | undefined, end: string): string;
}

/** Returns the XML attributes for a data set's action and time of validity, with a namespace prefix if one is given. */
export function validityAttributes({ action, time }: DataSet, prefix = ''): Record<string, string | undefined> {
  return {
    [`${prefix}action`]: action,
    [`${prefix}${action === 'Delete' ? 'validToDate' : 'validFromDate'}`]: time?.toISOString(),
  };
}

/**
 * Returns the artefact by which a message names its structure. A message names the DSD if the DSD alone identifies the
 * flow (`ownsStructure`). Otherwise several flows share the DSD, and the message names the dataflow, so that its data
 * go to the same flow when it is read again.
 */
export function structureLinkOf({ ownsStructure, structure, identity }: Flow): ArtefactLink {
  const { agency, id, version } = ownsStructure ? structure.definition : identity;
  return { agency, id, version, type: ownsStructure ? 'datastructure' : 'dataflow' };
}

/** Turns an SDMX id into an XML name. An id may start with a digit, or contain @ or $, and an XML name may not. */
export function xmlName(id: string): string {
  return id.replace(/^[^A-Za-z]|[@$]/g, '_');
}
