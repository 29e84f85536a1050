# The name of each list in this folder. All are the ECB's, in version 1.0; README.md gives their sources.
CL_ADJUSTMENT: Adjustment indicator code list
CL_AMOUNT_CAT: Amount category code list
CL_AREA_EE: Area code list
CL_AVAILABILITY: Availability code list
CL_BS_COUNT_SECTOR: Balance sheet counterpart sector code list
CL_BS_ITEM: Balance sheet item code list
CL_BS_REP_SECTOR: Balance sheet reference sector breakdown code list
CL_BS_SUFFIX: Balance sheet suffix code list
CL_COLLECTION: Collection indicator code list
CL_CURRENCY: Currency code list
CL_DATA_TYPE: Data type code list
CL_DATA_TYPE_MIR: Data type for MFI Interest Rates data code list
CL_DECIMALS: Decimals code list
CL_ESA95_SECTOR: Sector code list, ESA95, securities issues/payment compilation linked
CL_FREQ: Frequency code list
CL_IR_BUS_COV: Interest rate business coverage code list
CL_MATURITY_ORIG: Original maturity code list
CL_OBS_CONF: Observation confidentiality code list
CL_OBS_STATUS: Observation status code list
CL_OFI_REP_SECTOR: OFI reporting sector code list
CL_ORGANISATION: Organisation code list
CL_SERIES_DENOM: Denom. of series or special calc. code list
CL_SSI_INDICATOR: Structural statistical indicator code list
CL_UNIT: Unit code list
CL_UNIT_MULT: Unit multiplier code list
ECB_CONCEPTS: ECB concepts
