// Reads the FILE arguments of the commands. A FILE is a path, or `-` for standard input.
import type { FileSource } from '../gateway/files/file-source.js';
import { checkReadable, locateParseError, withOpenInput } from '../library/open-input.js';
import type { Input } from '../library/options.js';
import type { Limits } from '../model/limits.js';
import { withProgress } from './progress.js';

/** Returns a FILE argument as the library's functions take it. */
export function inputOf(fileArgument: string): Input {
  return fileArgument === '-' ? () => process.stdin : { path: fileArgument };
}

/** Returns the name under which messages refer to a FILE argument. */
export function displayNameOf(fileArgument: string): string {
  return fileArgument === '-' ? 'stdin' : fileArgument;
}

/** Throws an error that names the file unless a FILE argument can be read. */
export async function checkFileArgument(fileArgument: string): Promise<void> {
  if (fileArgument !== '-') await checkReadable(fileArgument);
}

/**
 * Opens a FILE argument for as long as `work` runs. A progress bar shows how much has been read, unless `quiet` is set.
 * If the file cannot be parsed, the error names the file and the line.
 */
export async function withFileArgument<T>(
  fileArgument: string,
  limits: Limits,
  work: (file: FileSource) => Promise<T>,
  { quiet = false } = {},
): Promise<T> {
  const input = inputOf(fileArgument);
  const name = displayNameOf(fileArgument);
  try {
    if (quiet) return await withOpenInput(input, { limits }, work);
    return await withProgress(name, (onProgress) => withOpenInput(input, { limits, onProgress }, work));
  } catch (error) {
    throw locateParseError(error, name);
  }
}
