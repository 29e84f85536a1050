# This file defines OFI, the balance sheets of other financial intermediaries (Guideline ECB/2005/4, annex XVIII).
# docs/families.md explains every key of a family file. Where a comment calls a rule the gateway's own, the guideline
# leaves the matter open. To change a rule, copy this file into a folder of your own and pass that with --families.

flow: { agency: ECB, id: OFI, version: '1.0', name: Other Financial Intermediaries }
structure: { id: ECB_OFI1, name: Other Financial Intermediaries }
category: { id: OTHER, name: Other financial corporations }

# The dimensions are listed in the order in which their codes stand in a series key.
dimensions:
  - { id: FREQ, codelist: CL_FREQ }
  - { id: REF_AREA, codelist: CL_AREA_EE }
  - { id: ADJUSTMENT, codelist: CL_ADJUSTMENT }
  - { id: OFI_REP_SECTOR, codelist: CL_OFI_REP_SECTOR }
  # CL_OFI_ITEM does not come with the gateway. These codes are not checked until an operator loads that codelist.
  - { id: OFI_ITEM, codelist: CL_OFI_ITEM }
  - { id: MATURITY_ORIG, codelist: CL_MATURITY_ORIG }
  - { id: DATA_TYPE, codelist: CL_DATA_TYPE }
  - { id: COUNT_AREA, codelist: CL_AREA_EE }
  - { id: BS_COUNT_SECTOR, codelist: CL_BS_COUNT_SECTOR }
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
  - set: { AVAILABILITY: A, UNIT: EUR, UNIT_MULT: '6', DECIMALS: '3', COLLECTION: E }
  # An empty text takes a default away. A series in national currency keeps the first UNIT that is sent for it.
  - when: { SERIES_DENOM: N }
    set: { UNIT: '' }

# A reporter may send only these codes as OBS_STATUS.
statuses: [A, B, M, L, E, P]

# A revision is significant if it exceeds both `percent` of the old value and `absolute`, in the series' own unit.
# Without a note, it gets a warning. The first row that matches applies. These thresholds are the gateway's own.
significant:
  - { percent: 5, absolute: 100 }

# The policy decides what happens to a reporter's file with a historical revision, which is a revision of a period
# before the previous one. The first row that fits applies. It has one outcome for a file without an explanatory note,
# and one for a file with a note. The outcome `note-required` rejects the file.
policy:
  # This row fits if the same file has new data for a fourth quarter that is the current or the previous period.
  - with: { change: new, periods: [current, previous], freq: Q, endsInMonth: 12 }
    withoutNote: accept
    withNote: accept
  # With new data for any other current quarter, the file is rejected, and the revision must be sent separately.
  - with: { change: new, periods: [current], freq: Q }
    withoutNote: send-separately
    withNote: send-separately
  # The last row covers every other case. With a note, the file is held until a compiler approves it.
  - withoutNote: note-required
    withNote: hold-for-approval

# A quarter is due on the last TARGET working day of the third month after its end. If a compiler has loaded a calendar
# with a date for the quarter, that date applies instead.
deadlines:
  - { freq: Q, lastWorkingDayOfMonth: 3 }

# A production cycle ends this many working days after the deadline, unless the loaded calendar gives its end.
# This length is the gateway's own.
cycleWorkingDays: 4

# The quality checks give warnings, unless a row has `severity: error`. All of them are the gateway's own, because the
# guideline lists none.
checks:
  # An equation compares series that differ only in the dimension under `over`, and each term is a code in it.
  linear:
    - over: COUNT_AREA
      when: { DATA_TYPE: ['1', '4', '5', '6', '7'] }
      equations:
        - U2 = U6 + U5
    - over: BS_COUNT_SECTOR
      when: { DATA_TYPE: ['1', '4', '5', '6', '7'] }
      equations:
        - 2000 = 2100 + 2200
  # A change is an outlier if it exceeds `percent` and `absolute`, and is also over `times` the series' usual change.
  outliers:
    - { when: { DATA_TYPE: '1' }, percent: 25, absolute: 50, times: 10 }
  # These series must not turn zero, negative or missing.
  stocks:
    - when: { DATA_TYPE: '1' }

# How a quarterly or annual series follows from its sibling of a shorter frequency. The first row that matches applies.
frequencies:
  - { when: { DATA_TYPE: '1' }, relation: last } # a year's stock is that of its last quarter
  - { when: { DATA_TYPE: ['4', '5', '6', '7'] }, relation: sum }

# Secondary suppression hides further cells where a confidential value could be worked out from the equations
# above. With `warn`, receipts only warn of that. docs/suppression.md explains it.
suppression: apply
