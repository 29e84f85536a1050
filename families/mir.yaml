# Interest rates of monetary financial institutions: Guideline ECB/2005/4, annex XX.
# docs/families.md explains each key. A rule marked "ours" is the gateway's own: the guideline leaves it open.

flow: { agency: ECB, id: MIR, version: '1.0', name: MFI Interest Rate Statistics }
structure: { id: ECB_MIR1, name: MFI Interest Rate Statistics }
category: { id: RATES, name: Bank interest rates }

# In key order.
dimensions:
  - { id: FREQ, codelist: CL_FREQ }
  - { id: REF_AREA, codelist: CL_AREA_EE }
  - { id: BS_REP_SECTOR, codelist: CL_BS_REP_SECTOR }
  - { id: BS_ITEM, codelist: CL_BS_ITEM }
  - { id: MATURITY_NOT_IRATE, codelist: CL_MATURITY_ORIG }
  - { id: DATA_TYPE_MIR, codelist: CL_DATA_TYPE_MIR }
  - { id: AMOUNT_CAT, codelist: CL_AMOUNT_CAT }
  - { id: BS_COUNT_SECTOR, codelist: CL_BS_COUNT_SECTOR }
  - { id: CURRENCY_TRANS, codelist: CL_CURRENCY }
  - { id: IR_BUS_COV, codelist: CL_IR_BUS_COV }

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
  - set: { AVAILABILITY: A, UNIT: PCPA, UNIT_MULT: '0', DECIMALS: '4', COLLECTION: A } # rates
  - when: { DATA_TYPE_MIR: B } # volumes
    set: { UNIT: EUR, UNIT_MULT: '6', DECIMALS: '0', COLLECTION: S }
  - when: { IR_BUS_COV: O } # outstanding amounts
    set: { COLLECTION: E }

# The statuses that a reporter may send.
statuses: [A, B, M, E, P]

# A revision over these needs a note, or it gets a warning (ours). The first row that matches applies.
significant:
  - { when: { DATA_TYPE_MIR: B }, percent: 5, absolute: 100 }
  - { absolute: 0.25 }

# What an extraordinary revision from a reporter gets (ours, as for balance sheets). The first row that fits applies.
policy:
  - with: { change: any, periods: [current, previous] }
    withoutNote: note-required
    withNote: accept
  - during: production-cycle
    withoutNote: note-required
    withNote: hold-for-cycle
  - withoutNote: note-required
    withNote: accept

# When a period is due, counted from its end in TARGET days (ours; it fits the dates of 2004). A loaded calendar goes before this.
deadlines:
  - { freq: M, workingDay: 19 }

# A production cycle lasts this long after the deadline, unless the calendar gives its end (ours).
cycleWorkingDays: 4

# The quality checks, all ours: the guideline does not list its own.
checks:
  linear:
    - over: MATURITY_NOT_IRATE
      when: &volumes { DATA_TYPE_MIR: B }
      equations:
        - A = F + I + J
        - A = F + K
        - F = D + Q
        - K = I + J
        - I = R + S
        - J = O + P
    - over: AMOUNT_CAT
      when: *volumes
      equations:
        - A = 0 + 1
        - 0 = 2 + 3
    - over: IR_BUS_COV
      when: *volumes
      equations:
        - N >= R
  outliers:
    - { when: *volumes, percent: 100, absolute: 50, times: 10 }
    - { when: { DATA_TYPE_MIR: [R, C] }, absolute: 1, times: 10 } # a rate may be near zero, so only points count

# The members of the euro area, by the year in which they joined. bsi.yaml has the same list.
areas:
  U2:
    1999: [AT, BE, DE, ES, FI, FR, IE, IT, LU, NL, PT]
    2001: GR
    2007: SI
    2008: [CY, MT]
    2009: SK
    2011: EE
    2014: LV
    2015: LT
    2023: HR
    2026: BG

# What `compile` derives.
derivations:
  - make: total
    when: { DATA_TYPE_MIR: B }
    area: U2
  - make: average # new business, by its own volumes
    when: { DATA_TYPE_MIR: [R, C], IR_BUS_COV: [N, P, R] }
    area: U2
    weights: [{ DATA_TYPE_MIR: B }]
  - make: average # outstanding amounts, by the balance sheet: in euro if that is reported, else in all currencies (ours)
    when: { DATA_TYPE_MIR: R, IR_BUS_COV: O, AMOUNT_CAT: A, CURRENCY_TRANS: [EUR, Z01] }
    area: U2
    weights:
      - BSI.{FREQ}.{REF_AREA}.N.A.{BS_ITEM}.{MATURITY_NOT_IRATE}.1.U2.{BS_COUNT_SECTOR}.EUR.E
      - BSI.{FREQ}.{REF_AREA}.N.A.{BS_ITEM}.{MATURITY_NOT_IRATE}.1.U2.{BS_COUNT_SECTOR}.Z01.E
