/**
 * A family file or a codelist from the operator's folder. The store keeps these as JSON, so the fields must not change.
 */
export interface OperatorFile {
  /** The path within the folder, such as `prices.yaml` or `codelists/CL_PRODUCT.csv`. */
  readonly name: string;
  readonly text: string;
}

/** Returns the names of the files that only one of two sets has, or that have another text in each. */
export function listDifferingFiles(a: readonly OperatorFile[], b: readonly OperatorFile[]): string[] {
  const textIn = (files: readonly OperatorFile[], name: string): string | undefined =>
    files.find((file) => file.name === name)?.text;
  const names = new Set([...a, ...b].map(({ name }) => name));
  return [...names].filter((name) => textIn(a, name) !== textIn(b, name));
}
