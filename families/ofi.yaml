# Balance sheets of other financial intermediaries: Guideline ECB/2005/4, annex XVIII.
# docs/families.md explains each key. A rule marked "ours" is the gateway's own: the guideline leaves it open.

flow: { agency: ECB, id: OFI, version: '1.0', name: Other Financial Intermediaries }
structure: { id: ECB_OFI1, name: Other Financial Intermediaries }
category: { id: OTHER, name: Other financial corporations }

# In key order.
dimensions:
  - { id: FREQ, codelist: CL_FREQ }
  - { id: REF_AREA, codelist: CL_AREA_EE }
  - { id: ADJUSTMENT, codelist: CL_ADJUSTMENT }
  - { id: OFI_REP_SECTOR, codelist: CL_OFI_REP_SECTOR }
  - { id: OFI_ITEM, codelist: CL_OFI_ITEM } # not shipped: items go unchecked until an operator loads it
  - { id: MATURITY_ORIG, codelist: CL_MATURITY_ORIG }
  - { id: DATA_TYPE, codelist: CL_DATA_TYPE }
  - { id: COUNT_AREA, codelist: CL_AREA_EE }
  - { id: BS_COUNT_SECTOR, codelist: CL_BS_COUNT_SECTOR }
  - { id: CURRENCY_TRANS, codelist: CL_CURRENCY }
  - { id: SERIES_DENOM, codelist: CL_SERIES_DENOM }

# In the ECB's order, with AVAILABILITY last. A sibling group is the series whose keys differ only in FREQ.
attributes:
  - { id: OBS_STATUS, level: observation, setBy: reporter, codelist: CL_OBS_STATUS, mandatory: true }
  - { id: OBS_CONF, level: observation, setBy: reporter, codelist: CL_OBS_CONF }
  - { id: OBS_PRE_BREAK, level: observation, setBy: reporter, maxLength: 30 }
  - { id: OBS_COM, level: observation, setBy: reporter, maxLength: 1050 }
  - { id: TIME_FORMAT, level: series, setBy: compiler, maxLength: 3, derive: frequency }
  - { id: BREAKS, level: series, setBy: reporter, maxLength: 350 }
  - { id: COLLECTION, level: series, setBy: compiler, codelist: CL_COLLECTION, mandatory: true }
  - { id: COMPILING_ORG, level: series, setBy: compiler, codelist: CL_ORGANISATION }
  - { id: DISS_ORG, level: series, setBy: compiler, codelist: CL_ORGANISATION }
  - { id: DOM_SER_IDS, level: series, setBy: reporter, maxLength: 70 }
  - { id: PUBL_ECB, level: series, setBy: compiler, maxLength: 1050 }
  - { id: PUBL_MU, level: series, setBy: compiler, maxLength: 1050 }
  - { id: PUBL_PUBLIC, level: series, setBy: compiler, maxLength: 1050 }
  - { id: UNIT_INDEX_BASE, level: series, setBy: compiler, maxLength: 35 }
  - { id: COMPILATION, level: siblings, setBy: reporter, maxLength: 1050 }
  - { id: COVERAGE, level: siblings, setBy: reporter, maxLength: 350 }
  - { id: DECIMALS, level: siblings, setBy: compiler, codelist: CL_DECIMALS, mandatory: true }
  - { id: NAT_TITLE, level: siblings, setBy: reporter, maxLength: 350 }
  - { id: SOURCE_AGENCY, level: siblings, setBy: compiler, codelist: CL_ORGANISATION }
  - { id: TITLE, level: siblings, setBy: compiler, maxLength: 200 }
  - { id: TITLE_COMPL, level: siblings, setBy: compiler, maxLength: 1050, mandatory: true, derive: code-names }
  - { id: UNIT, level: siblings, setBy: compiler, codelist: CL_UNIT, mandatory: true }
  - { id: UNIT_MULT, level: siblings, setBy: compiler, codelist: CL_UNIT_MULT, mandatory: true }
  - { id: AVAILABILITY, level: series, setBy: reporter, codelist: CL_AVAILABILITY }

# What a new series gets. Every row that matches applies, later ones over earlier ones.
defaults:
  - set: { AVAILABILITY: A, UNIT: EUR, UNIT_MULT: '6', DECIMALS: '3', COLLECTION: E }
  - when: { SERIES_DENOM: N } # in national currency, the first UNIT that is sent is taken
    set: { UNIT: '' }

# The statuses that a reporter may send.
statuses: [A, B, M, L, E, P]

# A revision over these needs a note, or it gets a warning (ours). The first row that matches applies.
significant:
  - { percent: 5, absolute: 100 }

# What a historical revision from a reporter gets. The first row that fits applies.
policy:
  - with: { change: new, periods: [current, previous], freq: Q, endsInMonth: 12 } # with a fourth quarter
    withoutNote: accept
    withNote: accept
  - with: { change: new, periods: [current], freq: Q }
    withoutNote: send-separately
    withNote: send-separately
  - withoutNote: note-required
    withNote: hold-for-approval

# When a period is due, counted from its end in TARGET days. A loaded calendar goes before this.
deadlines:
  - { freq: Q, lastWorkingDayOfMonth: 3 }

# A production cycle lasts this long after the deadline, unless the calendar gives its end (ours).
cycleWorkingDays: 4

# The quality checks, all ours: the guideline does not list its own.
checks:
  linear:
    - over: COUNT_AREA
      when: { DATA_TYPE: ['1', '4', '5', '6', '7'] }
      equations:
        - U2 = U6 + U5
    - over: BS_COUNT_SECTOR
      when: { DATA_TYPE: ['1', '4', '5', '6', '7'] }
      equations:
        - 2000 = 2100 + 2200
  outliers:
    - { when: { DATA_TYPE: '1' }, percent: 25, absolute: 50, times: 10 }
  stocks:
    - when: { DATA_TYPE: '1' }
