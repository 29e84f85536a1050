# Balance sheet items of monetary financial institutions: Guideline ECB/2005/4, annex XIII.
# docs/families.md explains each key. A rule marked "ours" is the gateway's own: the guideline leaves it open.

flow: { agency: ECB, id: BSI, version: '1.0', name: Balance Sheet Items }
structure: { id: ECB_BSI1, name: Balance Sheet Items }
category: { id: MONEY, name: 'Money, credit and banking' }

# In key order.
dimensions:
  - { id: FREQ, codelist: CL_FREQ }
  - { id: REF_AREA, codelist: CL_AREA_EE }
  - { id: ADJUSTMENT, codelist: CL_ADJUSTMENT }
  - { id: BS_REP_SECTOR, codelist: CL_BS_REP_SECTOR }
  - { id: BS_ITEM, codelist: CL_BS_ITEM }
  - { id: MATURITY_ORIG, codelist: CL_MATURITY_ORIG }
  - { id: DATA_TYPE, codelist: CL_DATA_TYPE }
  - { id: COUNT_AREA, codelist: CL_AREA_EE }
  - { id: BS_COUNT_SECTOR, codelist: CL_BS_COUNT_SECTOR }
  - { id: CURRENCY_TRANS, codelist: CL_CURRENCY }
  - { id: BS_SUFFIX, codelist: CL_BS_SUFFIX }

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
  - set: { AVAILABILITY: A }
  - when: { DATA_TYPE: '1' } # stocks
    set: { UNIT: EUR, UNIT_MULT: '6', DECIMALS: '0', COLLECTION: E }
  - when: { DATA_TYPE: ['4', '5', '6', '7'] } # flows and adjustments
    set: { UNIT: EUR, UNIT_MULT: '6', DECIMALS: '0', COLLECTION: S }
  - when: { DATA_TYPE: I } # the index of notional stocks
    set: { UNIT: EUR, UNIT_MULT: '0', DECIMALS: '5', COLLECTION: E }
  - when: { DATA_TYPE: I, BS_SUFFIX: A } # its annual growth rate
    set: { UNIT: PCCH, DECIMALS: '1' }
  - when: { BS_SUFFIX: N } # in national currency, the first UNIT that is sent is taken
    set: { UNIT: '' }

# The statuses that a reporter may send.
statuses: [A, M, L, E, P]

# Flows, exchange-rate adjustments and indices are the compiler's.
compilerOnly:
  - { DATA_TYPE: ['4', '6', I] }

# A revision over these needs a note, or it gets a warning (ours). The first row that matches applies.
significant:
  - { percent: 5, absolute: 100 }

# What an extraordinary revision from a reporter gets. The first row that fits applies.
policy:
  - with: { change: any, periods: [current, previous] }
    withoutNote: note-required
    withNote: accept
  - during: production-cycle
    withoutNote: note-required
    withNote: hold-for-cycle
  - withoutNote: note-required
    withNote: accept

# When a period is due, counted from its end in TARGET days. A loaded calendar goes before this.
deadlines:
  - { freq: M, workingDay: 15 }
  - { freq: Q, workingDay: 28 }

# A production cycle lasts this long after the deadline, unless the calendar gives its end (ours).
cycleWorkingDays: 4
