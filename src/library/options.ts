// The public types of the arguments that several functions of the library share.
import type { ValidationReport } from './results.js';

/**
 * A file in any format that the gateway reads: its bytes, its path, or a function that returns a stream of its bytes.
 * The function is called at most once.
 */
export type Input = Uint8Array | { readonly path: string } | (() => AsyncIterable<Uint8Array>);

/** The limits that are to differ from their defaults. They have the same names as for the option `--limit`. */
export interface LimitOptions {
  readonly 'transmission-bytes'?: number;
  readonly 'document-bytes'?: number;
  readonly 'structure-bytes'?: number;
  readonly 'arranged-observations'?: number;
  readonly 'field-bytes'?: number;
  readonly nesting?: number;
  readonly 'url-bytes'?: number;
  readonly 'waiting-transmissions'?: number;
  readonly 'failed-sign-ins'?: number;
}

/** The options of every function that takes a data file. */
export interface InputOptions {
  /** The id of the dataflow, for a file that does not name it. */
  readonly flow?: string;
  /** The decimal mark of a table's numbers, for a file that does not show it. */
  readonly decimal?: 'point' | 'comma';
  /** The headings of unread columns, and the names of unread sheets, that hold no confidentiality flags. */
  readonly ignoreColumns?: readonly string[];
  /** Ends the call early. The call then throws the signal's reason. */
  readonly signal?: AbortSignal;
  /** Is called as the file is read. The count starts again if the file has to be read once more. */
  readonly onProgress?: (bytesRead: number, totalBytes: number) => void;
}

/** The options of `validate`. */
export interface ValidateOptions extends InputOptions {
  /** A structure message with the file's DSD, if no family file defines that DSD. A string is a path. */
  readonly structure?: Input | string;
  /** The path of a folder of family files that add to the built-in ones, or override them. */
  readonly families?: string;
  readonly limits?: LimitOptions;
}

/** The options of the functions that go on to give a file's data once the file is validated. */
export interface DataOptions extends ValidateOptions {
  /** Is called with what `validate` would return, before any data are given and before an invalid file throws. */
  readonly onReport?: (report: ValidationReport) => void;
  /** Is called with a sentence if the result leaves out something that the file says. */
  readonly onWarning?: (message: string) => void;
}
