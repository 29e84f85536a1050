/** Puts a row into each table that publications use. */
export function fillPublicationTables({ core }) {
  return core.store.write(async ({ ledger, publications }) => {
    const flow = 'ECB:OFI(1.0)';
    const { commit } = await ledger.head();
    const wait = { commitId: commit.id, inputFlow: flow, inputCommitId: commit.id, periodIds: [] };
    await publications.startSpan(flow, commit);
    await publications.add({
      flow,
      commitId: commit.id,
      opensAt: new Date('2030'),
      addedAt: commit.time,
      addedBy: 'a',
    });
    await publications.addTightening(flow, commit.id);
    await publications.addWaits(flow, new Map([['Q.DE', [wait]]]));
    await publications.addLocks(flow, commit.id, new Map([['Q.DE', []]]));
  });
}
