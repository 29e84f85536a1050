# This file defines MIR, the interest rates of monetary financial institutions (Guideline ECB/2005/4, annex XX).
# docs/families.md explains every key of a family file. Where a comment calls a rule the gateway's own, the guideline
# leaves the matter open. To change a rule, copy this file into a folder of your own and pass that with --families.

flow: { agency: ECB, id: MIR, version: '1.0', name: MFI Interest Rate Statistics }
structure: { id: ECB_MIR1, name: MFI Interest Rate Statistics }
category: { id: RATES, name: Bank interest rates }

# The dimensions are listed in the order in which their codes stand in a series key.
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
  - { id: COVERAGE, level: siblings, setBy: reporter, maxLength: 350 }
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
  # A series is a rate, unless a later row says otherwise.
  - set: { AVAILABILITY: A, UNIT: PCPA, UNIT_MULT: '0', DECIMALS: '4', COLLECTION: A }
  # These series are business volumes.
  - when: { DATA_TYPE_MIR: B }
    set: { UNIT: EUR, UNIT_MULT: '6', DECIMALS: '0', COLLECTION: S }
  # Outstanding amounts are measured at the end of the period.
  - when: { IR_BUS_COV: O }
    set: { COLLECTION: E }

# A reporter may send only these codes as OBS_STATUS.
statuses: [A, B, M, E, P]

# A revision is significant if it exceeds both `percent` of the old value and `absolute`, in the series' own unit.
# Without a note, it gets a warning. The first row that matches applies. These thresholds are the gateway's own.
significant:
  - { when: { DATA_TYPE_MIR: B }, percent: 5, absolute: 100 }
  - { absolute: 0.25 }

# The policy decides what happens to a reporter's file with an extraordinary revision, which is a revision of a period
# before the previous one. The first row that fits applies. It has one outcome for a file without an explanatory note,
# and one for a file with a note. The outcome `note-required` rejects the file.
# For MIR this policy is the gateway's own. It is the same as the guideline's policy for balance sheets.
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
# date for the period, that date applies instead. The count is the gateway's own, and fits the ECB's dates for 2004.
deadlines:
  - { freq: M, workingDay: 19 }

# A production cycle ends this many working days after the deadline, unless the loaded calendar gives its end.
# This length is the gateway's own.
cycleWorkingDays: 4

# The quality checks give warnings, unless a row has `severity: error`. All of them are the gateway's own, because the
# guideline lists none.
checks:
  # An equation compares series that differ only in the dimension under `over`, and each term is a code, even 0 or 1.
  # In YAML, `&volumes` gives a selector a name, and `*volumes` uses that selector again.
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
  # A change is an outlier if it exceeds `percent` and `absolute`, and is also over `times` the series' usual change.
  outliers:
    - { when: *volumes, percent: 100, absolute: 50, times: 10 }
    # A rate may be near zero, so its change is measured in percentage points only, and not relative to the rate.
    - { when: { DATA_TYPE_MIR: [R, C] }, absolute: 1, times: 10 }

# These are the members of the euro area (U2), by the year in which they joined. For each period, `compile` uses the
# members of that time. bsi.yaml has the same list, so change both files together.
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

# `compile` derives these series. `when` selects the results of a row, and the first row that fits a series derives it.
derivations:
  # The euro area's volumes are the sum of its members' volumes.
  - make: total
    when: { DATA_TYPE_MIR: B }
    area: U2
  # The euro area's rates on new business are the average of its members' rates, weighted by their volumes.
  - make: average
    when: { DATA_TYPE_MIR: [R, C], IR_BUS_COV: [N, P, R] }
    area: U2
    weights: [{ DATA_TYPE_MIR: B }]
  # Rates on outstanding amounts are weighted by the stocks in BSI. A dimension in braces means the rate's own code.
  # The first weight that a member has counts: the stock in euro, or else, as the gateway's own rule, in all currencies.
  - make: average
    when: { DATA_TYPE_MIR: R, IR_BUS_COV: O, AMOUNT_CAT: A, CURRENCY_TRANS: [EUR, Z01] }
    area: U2
    weights:
      - BSI.{FREQ}.{REF_AREA}.N.A.{BS_ITEM}.{MATURITY_NOT_IRATE}.1.U2.{BS_COUNT_SECTOR}.EUR.E
      - BSI.{FREQ}.{REF_AREA}.N.A.{BS_ITEM}.{MATURITY_NOT_IRATE}.1.U2.{BS_COUNT_SECTOR}.Z01.E

# How a quarterly or annual series follows from its sibling of a shorter frequency. The first row that matches applies.
frequencies:
  - { when: { DATA_TYPE_MIR: B, IR_BUS_COV: O }, relation: last } # outstanding amounts
  - { when: { DATA_TYPE_MIR: B }, relation: sum } # the volume of new business

# Secondary suppression hides further cells where a confidential value could be worked out from the equations and
# derivations above. With `warn`, receipts only warn of that. docs/suppression.md explains it.
suppression: apply
