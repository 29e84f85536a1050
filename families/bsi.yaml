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

# The quality checks, all ours: the guideline does not list its own. The equations are those that the codes' names make certain.
checks:
  linear:
    - over: MATURITY_ORIG
      when: &amounts { DATA_TYPE: ['1', '4', '5', '6', '7'], BS_SUFFIX: [E, N] }
      equations:
        - A = F + I + J
        - A = F + K
        - A = L + H
        - A = D + E
        - F = D + Q
        - K = I + J
        - L = F + G
        - H = T + J
        - I = G + T
        - I = R + S
        - J = O + P
    - over: COUNT_AREA
      when: *amounts
      equations:
        - U2 = U6 + U5
    - over: BS_COUNT_SECTOR
      when: *amounts
      equations:
        - 1000 = 1100 + 1200
        - 1200 = 1210 + 1220
        - 2000 = 2100 + 2200
        - 2000 = 2110 + 2300
        - 2100 = 2110 + 2120
        - 2120 = 2121 + 2122 + 2123
        - 2200 = 2210 + 2220 + 2240 + 2250
        - 2210 = 2260 + 2270
        - 2220 = 2221 + 2222
        - 2230 = 2240 + 2250
        - 2250 = 2251 + 2252
        - 2300 = 2120 + 2200
    - over: BS_ITEM
      when: {
          DATA_TYPE: ['1', '4', '5', '6', '7'],
          BS_SUFFIX: [E, N],
          BS_COUNT_SECTOR: ['2250', '2251', '2252', '2253'],
        } # only households' loans go by purpose
      equations:
        - A20 = A21 + A22 + A23
    - over: BS_ITEM
      when: *amounts
      equations:
        - A20 = A2A + A2Z
        - A2Z = A2Z1 + A2Z2 + A2Z3
        - A40 = A41 + A42
        - A50 = A41 + A5A
        - AT1 = A30 + A50
        - AT2 = A20 + AT1
        - L20 = L21 + L22 + L23 + L24
        - L20 = L2C + L2D
        - L2A = L22 + L23
        - L2B = L21 + L22 + L23
    - over: [BS_ITEM, MATURITY_ORIG] # the monetary aggregates
      when: *amounts
      equations:
        - M20.X = M10.X + L2A.M
        - M20.X = M10.X + L22.L + L23.D
        - M30.X = M20.X + LT3.L
    - over: [BS_ITEM, MATURITY_ORIG, COUNT_AREA, BS_COUNT_SECTOR]
      when: *amounts
      equations:
        - M10.X.U2.2300 = L10.X.Z5.0000 + L21.A.U2.2300
    - over: BS_ITEM # assets against liabilities: the one total is each side's main items and its remaining ones
      when: *amounts
      equations:
        - T00 = TMA + A70
        - T00 = TML + L70
        - TMA + A70 = TML + L70
    # Flows and adjustments may be negative, so "of which" holds for stocks alone.
    - over: BS_ITEM
      when: &stocks { DATA_TYPE: '1', BS_SUFFIX: [E, N] }
      equations:
        - A20 >= A21
        - A20 >= A22
        - A20 >= A23
        - A20 >= A20S
        - A20 >= A2Z1
        - L20 >= L21
        - L20 >= L22
        - L20 >= L23
        - L20 >= L24
        - M20 >= M10
        - M30 >= M20
    - over: MATURITY_ORIG
      when: &gross { DATA_TYPE: '1', BS_SUFFIX: [E, N], BS_ITEM: [A20, A21, A22, A23, L20, L21, L22, L23, L24] } # never net
      equations:
        - A >= F
        - A >= I
        - A >= J
        - K >= KF
        - H >= HL
    - over: BS_COUNT_SECTOR
      when: *gross
      equations:
        - 2250 >= 2253
    - over: CURRENCY_TRANS
      when: *gross
      equations:
        - Z01 >= EUR
  outliers:
    - { when: *stocks, percent: 15, absolute: 50, times: 10 }
  stocks:
    - when: *stocks

# The members of the euro area, by the year in which they joined. mir.yaml has the same list.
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

# What `compile` derives. Each input is the result's key with the codes that are given for it.
derivations:
  - make: flow
    when: { BS_SUFFIX: [E, N] }
    unless: { REF_AREA: U2 } # or an enlargement would be a flow
    result: { DATA_TYPE: '4' }
    stock: { DATA_TYPE: '1' }
    adjustments: [{ DATA_TYPE: '5' }, { DATA_TYPE: '6' }, { DATA_TYPE: '7' }]
  - make: total
    when: { DATA_TYPE: '1', BS_SUFFIX: E }
    area: U2
  - make: total
    when: { DATA_TYPE: '4', BS_SUFFIX: E }
    area: U2
    stock: { DATA_TYPE: '1' } # a new member without an earlier stock adds no flow
  - make: index
    when: { BS_SUFFIX: [E, N] }
    result: { DATA_TYPE: I }
    stock: { DATA_TYPE: '1' }
    flow: { DATA_TYPE: '4' }
    base: 2010-12
  - make: growth
    when: { DATA_TYPE: I }
    result: { BS_SUFFIX: A }
    index: { BS_SUFFIX: E }
