# This file defines SSI, the structural indicators of banking (Guideline ECB/2005/4, annex VI).
# docs/families.md explains every key of a family file. Where a comment calls a rule the gateway's own, the guideline
# leaves the matter open. To change a rule, copy this file into a folder of your own and pass that with --families.

flow: { agency: ECB, id: SSI, version: '1.0', name: Banking structural statistical indicators }
structure: { id: ECB_SSI1, name: Banking structural statistical indicators }
category: { id: BANKING, name: The structure of banking }

# The dimensions are listed in the order in which their codes stand in a series key.
dimensions:
  - { id: FREQ, codelist: CL_FREQ }
  - { id: REF_AREA, codelist: CL_AREA_EE }
  - { id: REF_SECTOR, codelist: CL_ESA95_SECTOR }
  - { id: SSI_INDICATOR, codelist: CL_SSI_INDICATOR }
  - { id: DATA_TYPE, codelist: CL_DATA_TYPE }
  - { id: COUNT_AREA, codelist: CL_AREA_EE }
  - { id: CURRENCY_TRANS, codelist: CL_CURRENCY }
  - { id: SERIES_DENOM, codelist: CL_SERIES_DENOM }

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
  - set: { AVAILABILITY: A, COLLECTION: E }
  # `T*` stands for every code that begins with T. Those indicators are totals.
  - when: { SSI_INDICATOR: T* }
    set: { UNIT: EUR, UNIT_MULT: '6', DECIMALS: '0' }
  # These are counts, such as the number of employees.
  - when: { SSI_INDICATOR: N* }
    set: { UNIT: UNITS, UNIT_MULT: '0', DECIMALS: '0' }
  # These are shares, in percent.
  - when: { SSI_INDICATOR: S* }
    set: { UNIT: PC, UNIT_MULT: '0', DECIMALS: '4' }
  # These are Herfindahl indices.
  - when: { SSI_INDICATOR: H* }
    set: { UNIT: UNITS, UNIT_MULT: '0', DECIMALS: '4' }
  # An empty text takes a default away. A series in national currency keeps the first UNIT that is sent for it.
  - when: { SERIES_DENOM: N }
    set: { UNIT: '' }

# A reporter may send only these codes as OBS_STATUS.
statuses: [A, B, M, L, E, P]

# A revision is significant if it exceeds both `percent` of the old value and `absolute`, in the series' own unit.
# Without a note, it gets a warning. The first row that matches applies. These thresholds are the gateway's own.
significant:
  - { when: { SSI_INDICATOR: S* }, absolute: 0.25 }
  # A Herfindahl index lies between 0 and 1, so 0.0025 corresponds to a quarter of a percentage point.
  - { when: { SSI_INDICATOR: H* }, absolute: 0.0025 }
  - { percent: 5, absolute: 100 }

# The policy decides what happens to a reporter's file with a historical revision, which is a revision of a period
# before the previous one. The first row that fits applies. It has one outcome for a file without an explanatory note,
# and one for a file with a note. The outcome `note-required` rejects the file.
policy:
  # This row fits if the same file also has new data for the latest year that has ended.
  - with: { change: new, periods: [current], freq: A }
    withoutNote: accept
    withNote: accept
  # The last row covers every other case. With a note, the file is held until a compiler approves it.
  - withoutNote: note-required
    withNote: hold-for-approval

# A year is due on the last day of the given month after its end. If a compiler has loaded a calendar with a date for
# the year, that date applies instead.
deadlines:
  # Most indicators are due on 31 March.
  - { freq: A, lastDayOfMonth: 3 }
  # The number of employees is due on 31 May.
  - { freq: A, when: { SSI_INDICATOR: N30 }, lastDayOfMonth: 5 }

# A production cycle ends this many working days after the deadline, unless the loaded calendar gives its end.
# This length is the gateway's own.
cycleWorkingDays: 4

# The quality checks give warnings, unless a row has `severity: error`. The outlier thresholds are the gateway's own.
checks:
  linear:
    # If the number of branches (N10) or of subsidiaries (N20) is zero, their assets (T11, T12) must be zero too.
    # This covers the guideline's indicators 18 to 21 and 23 to 26, which differ in COUNT_AREA.
    # Each term has one code for each dimension under `over`, joined by dots.
    - over: [SSI_INDICATOR, CURRENCY_TRANS, SERIES_DENOM]
      equations:
        - N10.Z0Z.Z = 0 => T11.Z01.E = 0
        - N10.Z0Z.Z = 0 => T11.Z01.N = 0
        - N20.Z0Z.Z = 0 => T12.Z01.E = 0
        - N20.Z0Z.Z = 0 => T12.Z01.N = 0
  # A value must lie within these bounds. If it does not, the warning includes the `advice`.
  ranges:
    - { when: { SSI_INDICATOR: S10 }, above: 1, max: 100, advice: 'A share is in percent: 72.4296, not 0.7243.' }
    - { when: { SSI_INDICATOR: H* }, min: 0, max: 1, advice: 'The Herfindahl index is a fraction: 0.1250, not 1250.' }
  # A change is an outlier if it exceeds `percent` and `absolute`, and is also over `times` the series' usual change.
  # The first row that matches applies.
  outliers:
    - { when: { SSI_INDICATOR: H* }, percent: 50, times: 10 }
    - { percent: 50, absolute: 5, times: 10 }

# Secondary suppression hides further cells where a confidential value could be worked out from the equations
# above. With `warn`, receipts only warn of that. docs/suppression.md explains it.
suppression: apply
