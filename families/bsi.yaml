# This file defines BSI, the balance sheet items of monetary financial institutions (Guideline ECB/2005/4, annex XIII).
# docs/families.md explains every key of a family file. Where a comment calls a rule the gateway's own, the guideline
# leaves the matter open. To change a rule, copy this file into a folder of your own and pass that with --families.

flow: { agency: ECB, id: BSI, version: '1.0', name: Balance Sheet Items }
structure: { id: ECB_BSI1, name: Balance Sheet Items }
category: { id: MONEY, name: 'Money, credit and banking' }

# The dimensions are listed in the order in which their codes stand in a series key.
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

# The attributes are listed in the order of the CSV columns, which is the ECB's order with AVAILABILITY added last.
# The level `siblings` means that the series whose keys differ only in FREQ share one value. `setBy` says who may set
# an attribute, and `derive` works out its default from the series key.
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

# A new series gets these attributes, so a reporter need not send them. `when` selects series by their codes, and a row
# without it selects all. Every row that matches applies, and a later row overrides an earlier one.
defaults:
  - set: { AVAILABILITY: A }
  # These series are stocks.
  - when: { DATA_TYPE: '1' }
    set: { UNIT: EUR, UNIT_MULT: '6', DECIMALS: '0', COLLECTION: E }
  # These are transactions, which the ECB also calls flows, and the three kinds of adjustment.
  - when: { DATA_TYPE: ['4', '5', '6', '7'] }
    set: { UNIT: EUR, UNIT_MULT: '6', DECIMALS: '0', COLLECTION: S }
  # This is the index of notional stocks.
  - when: { DATA_TYPE: I }
    set: { UNIT: EUR, UNIT_MULT: '0', DECIMALS: '5', COLLECTION: E }
  # This is the annual growth rate of that index.
  - when: { DATA_TYPE: I, BS_SUFFIX: A }
    set: { UNIT: PCCH, DECIMALS: '1' }
  # An empty text takes a default away. A series in national currency keeps the first UNIT that is sent for it.
  - when: { BS_SUFFIX: N }
    set: { UNIT: '' }

# A reporter may send only these codes as OBS_STATUS.
statuses: [A, M, L, E, P]

# Only the compiler may send transactions (4), exchange-rate adjustments (6) and indices (I).
compilerOnly:
  - { DATA_TYPE: ['4', '6', I] }

# A revision is significant if it exceeds both `percent` of the old value and `absolute`, in the series' own unit.
# Without a note, it gets a warning. The first row that matches applies. These thresholds are the gateway's own.
significant:
  - { percent: 5, absolute: 100 }

# The policy decides what happens to a reporter's file with an extraordinary revision, which is a revision of a period
# before the previous one. The first row that fits applies. It has one outcome for a file without an explanatory note,
# and one for a file with a note. The outcome `note-required` rejects the file.
policy:
  # This row fits if the same file also adds or changes data for the current or the previous period.
  - with: { change: any, periods: [current, previous] }
    withoutNote: note-required
    withNote: accept
  # This row fits while a production cycle is running. With a note, the file is held until the cycle ends.
  - during: production-cycle
    withoutNote: note-required
    withNote: hold-for-cycle
  # The last row has no condition, and covers every other case.
  - withoutNote: note-required
    withNote: accept

# A period is due on this working day after its end, counted in TARGET days. If a compiler has loaded a calendar with a
# date for the period, that date applies instead.
deadlines:
  - { freq: M, workingDay: 15 }
  - { freq: Q, workingDay: 28 }

# A production cycle ends this many working days after the deadline, unless the loaded calendar gives its end.
# This length is the gateway's own.
cycleWorkingDays: 4

# The quality checks give warnings, unless a row has `severity: error`. All of them are the gateway's own, because the
# guideline lists none. The file has only the equations that follow for certain from the names of the codes.
checks:
  # An equation compares series that differ only in the dimensions under `over`, and each term is a code in those.
  # In YAML, `&amounts` gives a selector a name, and `*amounts` uses that selector again.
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
    # Only loans to households are broken down by purpose.
    - over: BS_ITEM
      when:
        { DATA_TYPE: ['1', '4', '5', '6', '7'], BS_SUFFIX: [E, N], BS_COUNT_SECTOR: ['2250', '2251', '2252', '2253'] }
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
    # These are the monetary aggregates. With several dimensions, a term has one code for each, joined by dots.
    - over: [BS_ITEM, MATURITY_ORIG]
      when: *amounts
      equations:
        - M20.X = M10.X + L2A.M
        - M20.X = M10.X + L22.L + L23.D
        - M30.X = M20.X + LT3.L
    - over: [BS_ITEM, MATURITY_ORIG, COUNT_AREA, BS_COUNT_SECTOR]
      when: *amounts
      equations:
        - M10.X.U2.2300 = L10.X.Z5.0000 + L21.A.U2.2300
    # Assets must equal liabilities. The total, T00, is the sum of the main and the remaining items on either side.
    - over: BS_ITEM
      when: *amounts
      equations:
        - T00 = TMA + A70
        - T00 = TML + L70
        - TMA + A70 = TML + L70
    # A part must not exceed its total. This holds for stocks only, as transactions and adjustments may be negative.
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
    # Loans and deposits are never reported net, so no part of their stocks can be negative or exceed the total.
    - over: MATURITY_ORIG
      when: &gross { DATA_TYPE: '1', BS_SUFFIX: [E, N], BS_ITEM: [A20, A21, A22, A23, L20, L21, L22, L23, L24] }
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
  # A change is an outlier if it exceeds `percent` and `absolute`, and is also over `times` the series' usual change.
  outliers:
    - { when: *stocks, percent: 15, absolute: 50, times: 10 }
  # These series must not turn zero, negative or missing.
  stocks:
    - when: *stocks

# These are the members of the euro area (U2), by the year in which they joined. For each period, `compile` uses the
# members of that time. mir.yaml has the same list, so change both files together.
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

# `compile` derives these series. `when` and `unless` select the results of a row, and the first row that fits a series
# derives it. An input, such as `stock`, is the series that has the result's key but for the codes that are given.
derivations:
  # Transactions are the change in the stock, less the adjustments.
  - make: flow
    when: { BS_SUFFIX: [E, N] }
    # The euro area is left out, because the stock of a country that joins would then count as a transaction.
    unless: { REF_AREA: U2 }
    result: { DATA_TYPE: '4' }
    stock: { DATA_TYPE: '1' }
    adjustments: [{ DATA_TYPE: '5' }, { DATA_TYPE: '6' }, { DATA_TYPE: '7' }]
  # The euro area's stocks are the sum of its members' stocks.
  - make: total
    when: { DATA_TYPE: '1', BS_SUFFIX: E }
    area: U2
  # The euro area's transactions are the sum of its members' transactions.
  - make: total
    when: { DATA_TYPE: '4', BS_SUFFIX: E }
    area: U2
    # If a new member has no stock for the period before it joins, it adds nothing in its first period.
    stock: { DATA_TYPE: '1' }
  # The index of notional stocks grows with the transactions. A new index is 100 in the period `base`.
  - make: index
    when: { BS_SUFFIX: [E, N] }
    result: { DATA_TYPE: I }
    stock: { DATA_TYPE: '1' }
    flow: { DATA_TYPE: '4' }
    base: 2010-12
  # The annual growth rate compares the index with its value one year earlier.
  - make: growth
    when: { DATA_TYPE: I }
    result: { BS_SUFFIX: A }
    index: { BS_SUFFIX: E }

# How a quarterly or annual series follows from its sibling of a shorter frequency. The first row that matches applies.
frequencies:
  - { when: { DATA_TYPE: '1', BS_SUFFIX: [E, N] }, relation: last } # a quarter's stock is that of its last month
  - { when: { DATA_TYPE: ['4', '5', '6', '7'], BS_SUFFIX: [E, N] }, relation: sum }

# Secondary suppression hides further cells where a confidential value could be worked out from the equations and
# derivations above. With `warn`, receipts only warn of that. docs/suppression.md explains it.
suppression: apply
