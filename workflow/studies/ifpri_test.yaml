# The SAM is its publisher's and is not shipped, so `snakemake all` leaves this study out.
# raw_data/ifpri_test/README.md says where to get it.
format: 1
title: IFPRI's standard model on its test data
description: >-
  Version 1.01 of the standard model of Löfgren, Harris and Robinson (2002), with the TEST data and
  the five simulations that come with it. Capital stays in its activity, and investment is fixed.

tables:
  elasticities: elasticities.csv
  home_consumption: home_consumption.csv

sam: {file: sam.csv}

model:
  family: cge
  preset: ifpri_standard
  accounts:
    activity: [AAGR1, AAGR2, AAGR3-EX, AIND, ATTRA, AOSER]
    commodity: [CAGR1, CAGR2, CAGR3-EX, CIND, CTTRA, COSER, CIMP]
    domestic_margin: TRNSC-D
    import_margin: TRNSC-M
    export_margin: TRNSC-E
    labor: LAB
    capital: CAP
    enterprise: ENT
    household: [HURB, HRUR]
    government: GOV
    direct_tax: YTAX
    activity_tax: ATAX
    value_added_tax: VATTAX
    sales_tax: STAX
    import_tax: TAR
    export_tax: ETAX
    savings_investment: S-I
    rest_of_world: ROW
  groups:
    agriculture: [AAGR1, AAGR2, AAGR3-EX]

scenarios:
  TARCUT1:
    title: Tariffs halved
    shocks: [{parameter: import_tax_rate, scale: 0.5}]
  TARCUT2:
    title: Tariffs halved, direct taxes raised
    extends: TARCUT1
    closure: {government: direct_tax}
  FSAVINCR:
    title: Foreign savings +10%
    shocks: [{parameter: foreign_savings, scale: 1.1}]
  PWMINCR:
    title: Import prices +10%
    shocks: [{parameter: world_import_price, scale: 1.1}]
  DEVAL:
    title: Devaluation of 10%
    closure: {numeraire: producer_price_index, fix: exchange_rate, free: foreign_savings}
    shocks: [{parameter: exchange_rate, scale: 1.1}]
