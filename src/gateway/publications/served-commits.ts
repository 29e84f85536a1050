import type { Tables } from '../../store/store.js';

/**
 * Returns a function that gives the first commit, from `commitId` on, whose state of a flow has been served to the
 * public. With `withComing`, a state that is fixed for a coming publication counts too. While a flow is immediate,
 * every commit up to `headCommitId` counts. The function gives Infinity if there is no such commit.
 */
export async function readServedCommits(
  { publications }: Pick<Tables, 'publications'>,
  flowLabel: string,
  headCommitId: number,
  withComing = false,
): Promise<(commitId: number) => number> {
  const spans = await publications.spans(flowLabel);
  const fixed = (spans.length > 0 ? await publications.list({ flow: flowLabel }) : [])
    .filter(({ status }) => status === 'opened' || (withComing && status === 'coming'))
    .map(({ commitId }) => commitId);
  return (commitId) => {
    const span = spans.findLast(({ start }) => start.id < commitId);
    const end = span?.end?.id ?? Infinity;
    // Publications are listed in the order in which they were added, so their commits never fall.
    const served = span && commitId < end ? Math.min(fixed.find((id) => id >= commitId) ?? end, end) : commitId;
    return served <= headCommitId ? served : Infinity;
  };
}

/** Returns, for each commit whose state of a flow has been published, the commit at which it was first opened. */
export async function readOpenings(
  { publications }: Pick<Tables, 'publications'>,
  flowLabel: string,
): Promise<Map<number, number>> {
  const openings = new Map<number, number>();
  for (const { commitId, opening } of await publications.list({ flow: flowLabel, status: 'opened' }))
    openings.set(commitId, Math.min(openings.get(commitId) ?? Infinity, opening!.id));
  return openings;
}
