# The SAM is its publisher's and is not shipped, so `snakemake all` leaves this study out.
# raw_data/pep_1_1/README.md says where to get it.
format: 1
title: PEP-1-1 on its fictitious economy
description: >-
  Version 2.1 of the Partnership for Economic Policy's single-country static model, with the SAM
  and the simulation that come with it. The exchange rate is the numeraire.

tables:
  elasticities: elasticities.csv

sam: {file: pep_1_1.xls}

model:
  family: cge
  preset: pep_1_1
  accounts:
    activity: "J.*"
    commodity: "I.*"
    export: "X.*"
    labor: "L.*"
    capital: K.CAP
    land: K.LAND
    household: [AG.HRP, AG.HUP, AG.HRR, AG.HUR]
    enterprise: AG.FIRM
    government: AG.GVT
    direct_tax: AG.TD
    import_tax: AG.TM
    sales_tax: AG.TI
    factor_tax: [AG.USK, AG.SK, AG.CAP, AG.LAND]
    rest_of_world: AG.ROW
    savings_investment: OTH.INV
    stock_change: OTH.VSTK

scenarios:
  SIM1:
    title: Export taxes cut by a quarter
    shocks: [{parameter: export_tax_rate, scale: 0.75}]
