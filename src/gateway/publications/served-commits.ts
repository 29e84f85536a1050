import type { Tables } from '../../store/store.js';

/**
 * Returns a function that gives the first commit, from `commitId` on, whose state of a flow has been served to the
 * public or is fixed for a coming publication. While a flow is immediate, that is every commit up to `headCommitId`.
 * The function gives Infinity if there is no such commit.
 */
export async function readServedCommits(
  { publications }: Pick<Tables, 'publications'>,
  flowLabel: string,
  headCommitId: number,
): Promise<(commitId: number) => number> {
  const spans = await publications.spans(flowLabel);
  const fixed = (spans.length > 0 ? await publications.list({ flow: flowLabel }) : [])
    .filter(({ status }) => status === 'opened' || status === 'coming')
    .map(({ commitId }) => commitId);
  return (commitId) => {
    const span = spans.findLast(({ start }) => start.id < commitId);
    const end = span?.end?.id ?? Infinity;
    // Publications are listed in the order in which they were added, so their commits never fall.
    const served = span && commitId < end ? Math.min(fixed.find((id) => id >= commitId) ?? end, end) : commitId;
    return served <= headCommitId ? served : Infinity;
  };
}
