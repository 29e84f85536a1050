import { GatewayError } from '../model/errors.js';
import { parseFilter, type Filter } from '../model/queries/filter.js';
import { quote } from '../model/text.js';

/** In a list of known parameters, it stands for any of REST 2's filters. */
export const FILTER = 'c[COMPONENT]';

/** A request's query parameters. One that the route does not know is refused, never ignored. */
export class Parameters {
  private readonly values = new Map<string, string>();

  /** In SDMX queries a raw `+` is a plus. Elsewhere it is a space, as browsers write it. */
  constructor(url: string, known: readonly string[], plus: '+' | ' ') {
    const query = url.includes('?') ? url.slice(url.indexOf('?') + 1) : '';
    for (const pair of query.split('&').filter(Boolean)) {
      const [name = '', ...value] = pair.replaceAll('+', plus).split('=').map(decodeURIComponent);
      if (!known.includes(name.replace(/^c\[[\w-]+\]$/, FILTER))) {
        const advice = known.length > 0 ? `Known here: ${known.join(', ')}.` : 'This route takes none.';
        throw new GatewayError('invalid', `The parameter ${quote(name)} is not known. ${advice}`);
      }
      if ((this.values.get(name) ?? value.join('=')) !== value.join('='))
        throw new GatewayError('invalid', `${name} is given twice. Give it once.`);
      this.values.set(name, value.join('='));
    }
  }

  /** An empty parameter counts as absent, as forms and URL templates leave them so. */
  text(name: string): string | undefined {
    return this.values.get(name) || undefined;
  }

  required(name: string): string {
    const text = this.text(name);
    if (text === undefined) throw new GatewayError('invalid', `The parameter ${name} is missing.`);
    return text;
  }

  /** Items joined by commas. */
  list(name: string): string[] | undefined {
    return this.text(name)?.split(',');
  }

  filters(): Filter[] {
    return [...this.values]
      .filter(([name]) => name.startsWith('c['))
      .map(([name, text]) => parseFilter(name.slice(2, -1), text));
  }

  /** Empty is refused here: a bare `?dryRun` must not mean a real run. */
  flag(name: string): boolean {
    if (this.values.get(name) === '') throw this.wrong(name, 'true or false');
    return this.choice(name, ['true', 'false']) === 'true';
  }

  choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    const text = this.text(name)?.toLowerCase();
    const choice = choices.find((candidate) => candidate.toLowerCase() === text);
    if (text !== undefined && choice === undefined) throw this.wrong(name, `one of ${choices.join(', ')}`);
    return choice;
  }

  count(name: string, least = 1, most = 2 ** 31 - 1): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw this.wrong(name, `a whole number from ${least} to ${most}`);
  }

  parsed<T>(name: string, parse: (name: string, text: string) => T): T | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parse(name, text);
  }

  private wrong(name: string, expected: string): GatewayError {
    return new GatewayError('invalid', `${name} is ${quote(this.values.get(name) ?? '')}, and must be ${expected}.`);
  }
}
