/*
 * Turns the parameters of a request into typed values, by the zod schemas that its route declares.
 *
 * For example, a route with the query `z.object({ limit: wholeNumber(1, 500).default(50) })` gets the number 20 from
 * `query.get('limit')` for `?limit=20`, and 50 without it. It answers `?limit=x` and `?size=20` with 400.
 */
import type * as z from 'zod';
import { GatewayError, type GatewayErrorKind } from '../model/errors.js';
import { quote } from '../model/text.js';

/** The name under which a query's schema declares all the filters of REST 2, such as `c[REF_AREA]`. */
export const FILTER = 'c[COMPONENT]';
const FILTER_NAME = /^c\[([\w-]+)\]$/;

/** A filter as it was sent: `c[component]=text`. The input of the schema under `FILTER` is a list of these. */
export interface FilterText {
  readonly component: string;
  readonly text: string;
}

/** The schema of each parameter, by the parameter's name. */
export type ParameterShape = Readonly<Record<string, z.ZodType>>;

/** A `z.object` with one member for each parameter. Its order is the order in `/openapi.json` and in messages. */
export type ParameterSchema<Values> = z.ZodType<Values> & { readonly shape: ParameterShape };

/**
 * The parameters in the path of a request, or those in its query.
 *
 * A parameter is parsed when the handler asks for it, and not before. The handler thus decides which of several errors
 * the caller gets. Most handlers check the caller's rights first, so that a 401 or 403 comes before a 400.
 */
export class Parameters<Values> {
  constructor(
    private readonly shape: ParameterShape,
    private readonly sent: Readonly<Record<string, unknown>>,
  ) {}

  /** Returns the value of a parameter. Throws a `GatewayError` if the parameter's schema rejects what was sent. */
  get<Name extends keyof Values & string>(name: Name): Values[Name] {
    const schema = this.shape[name];
    let input = this.sent[name];
    // An empty parameter counts as absent, because forms and URL templates send unused parameters empty.
    if (input === '' && !schema?.meta()?.rejectsEmpty) input = undefined;
    // A request leaves most parameters out, and zod need not run for those. A schema is missing only where the two
    // versions of SDMX REST share a handler, and the parameter belongs to the other version.
    if (!schema || (input === undefined && schema.type === 'optional')) return undefined as Values[Name];
    const result = schema.safeParse(input);
    if (result.success) return result.data as Values[Name];
    throw toGatewayError(name, input, result.error.issues[0]!);
  }

  /** Throws as `get` does. This is for a parameter that must be valid, although its value changes nothing. */
  check(name: keyof Values & string): void {
    this.get(name);
  }
}

/**
 * Splits the query of a URL into the decoded text of each parameter. The filters are gathered under `FILTER`.
 * Throws for an unknown parameter, and for one that is given twice with different values. The exceptions are those
 * in `listNames`, which get the list of their texts.
 *
 * `plus` says what a raw `+` stands for. It is a plus in SDMX queries. Elsewhere it is a space, as browsers write it.
 */
export function splitQuery(
  url: string,
  knownNames: readonly string[],
  plus: '+' | ' ',
  listNames: readonly string[] = [],
): Record<string, unknown> {
  const start = url.indexOf('?');
  if (start < 0) return {};
  const sent: Record<string, unknown> = {};
  const filters: FilterText[] = [];
  for (const pair of url.slice(start + 1).split('&')) {
    if (pair === '') continue;
    const equals = pair.indexOf('=');
    const name = decode(equals < 0 ? pair : pair.slice(0, equals), plus);
    const text = equals < 0 ? '' : decode(pair.slice(equals + 1), plus);
    const component = FILTER_NAME.exec(name)?.[1];
    if (!knownNames.includes(component ? FILTER : name)) {
      const advice = knownNames.length > 0 ? `Known here: ${knownNames.join(', ')}.` : 'This route takes none.';
      throw new GatewayError('invalid', `The parameter ${quote(name)} is not known. ${advice}`);
    }
    if (listNames.includes(name)) {
      ((sent[name] ??= []) as string[]).push(text);
      continue;
    }
    const earlier = component ? filters.find((filter) => filter.component === component)?.text : sent[name];
    if (earlier === text) continue;
    if (earlier !== undefined) throw new GatewayError('invalid', `${name} is given twice. Give it once.`);
    if (component) filters.push({ component, text });
    else sent[name] = text;
  }
  if (filters.length > 0) sent[FILTER] = filters;
  return sent;
}

/** Returns the options for a zod `refine` whose failure has a message of its own, and may be other than a 400. */
export function failWith(kind: GatewayErrorKind, message: (text: string) => string): z.core.$ZodCustomParams {
  return { params: { kind }, error: ({ input }) => message(String(input)) };
}

function decode(text: string, plus: '+' | ' '): string {
  const spaced = plus === '+' ? text : text.replaceAll('+', plus);
  return spaced.includes('%') ? decodeURIComponent(spaced) : spaced;
}

/** An issue from `failWith` has a whole message. The message of any other issue completes "and must be …". */
function toGatewayError(name: string, input: unknown, issue: z.core.$ZodIssue): GatewayError {
  const kind = issue.code === 'custom' ? (issue.params?.kind as GatewayErrorKind | undefined) : undefined;
  if (kind) return new GatewayError(kind, issue.message);
  if (typeof input !== 'string') return new GatewayError('invalid', `The parameter ${name} is missing.`);
  return new GatewayError('invalid', `${name} is ${quote(input)}, and must be ${issue.message}.`);
}
