# Structural indicators of banking: Guideline ECB/2005/4, annex VI.
# docs/families.md explains each key. A rule marked "ours" is the gateway's own: the guideline leaves it open.

flow: { agency: ECB, id: SSI, version: '1.0', name: Banking structural statistical indicators }
structure: { id: ECB_SSI1, name: Banking structural statistical indicators }
category: { id: BANKING, name: The structure of banking }

# In key order.
dimensions:
  - { id: FREQ, codelist: CL_FREQ }
  - { id: REF_AREA, codelist: CL_AREA_EE }
  - { id: REF_SECTOR, codelist: CL_ESA95_SECTOR }
  - { id: SSI_INDICATOR, codelist: CL_SSI_INDICATOR }
  - { id: DATA_TYPE, codelist: CL_DATA_TYPE }
  - { id: COUNT_AREA, codelist: CL_AREA_EE }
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
  - set: { AVAILABILITY: A, COLLECTION: E }
  - when: { SSI_INDICATOR: T* } # totals
    set: { UNIT: EUR, UNIT_MULT: '6', DECIMALS: '0' }
  - when: { SSI_INDICATOR: N* } # counts
    set: { UNIT: UNITS, UNIT_MULT: '0', DECIMALS: '0' }
  - when: { SSI_INDICATOR: S* } # shares
    set: { UNIT: PC, UNIT_MULT: '0', DECIMALS: '4' }
  - when: { SSI_INDICATOR: H* } # Herfindahl indices
    set: { UNIT: UNITS, UNIT_MULT: '0', DECIMALS: '4' }
  - when: { SERIES_DENOM: N } # in national currency, the first UNIT that is sent is taken
    set: { UNIT: '' }

# The statuses that a reporter may send.
statuses: [A, B, M, L, E, P]

# A revision over these needs a note, or it gets a warning (ours). The first row that matches applies.
significant:
  - { when: { SSI_INDICATOR: S* }, absolute: 0.25 }
  - { when: { SSI_INDICATOR: H* }, absolute: 0.0025 } # a quarter of a point, on a scale from 0 to 1
  - { percent: 5, absolute: 100 }

# What a historical revision from a reporter gets. The first row that fits applies.
policy:
  - with: { change: new, periods: [current], freq: A }
    withoutNote: accept
    withNote: accept
  - withoutNote: note-required
    withNote: hold-for-approval

# When a period is due, counted from its end. A loaded calendar goes before this.
deadlines:
  - { freq: A, lastDayOfMonth: 3 } # 31 March
  - { freq: A, when: { SSI_INDICATOR: N30 }, lastDayOfMonth: 5 } # the number of employees, 31 May

# A production cycle lasts this long after the deadline, unless the calendar gives its end (ours).
cycleWorkingDays: 4

# The quality checks. The thresholds of the outliers are ours.
checks:
  linear:
    # No branches or subsidiaries means no assets of them: indicators 18 to 21 and 23 to 26, which differ in COUNT_AREA.
    - over: [SSI_INDICATOR, CURRENCY_TRANS, SERIES_DENOM]
      equations:
        - N10.Z0Z.Z = 0 => T11.Z01.E = 0
        - N10.Z0Z.Z = 0 => T11.Z01.N = 0
        - N20.Z0Z.Z = 0 => T12.Z01.E = 0
        - N20.Z0Z.Z = 0 => T12.Z01.N = 0
  ranges:
    - { when: { SSI_INDICATOR: S10 }, above: 1, max: 100, advice: 'A share is in percent: 72.4296, not 0.7243.' }
    - { when: { SSI_INDICATOR: H* }, min: 0, max: 1, advice: 'The Herfindahl index is a fraction: 0.1250, not 1250.' }
  outliers:
    - { when: { SSI_INDICATOR: H* }, percent: 50, times: 10 }
    - { percent: 50, absolute: 5, times: 10 }
