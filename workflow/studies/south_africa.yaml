format: 1
title: South Africa, 2019
description: >-
  A standard CGE model on a SAM that is built from Statistics South Africa's supply and use tables,
  with the sectors and the flows between institutions of UNU-WIDER's SAM. The elasticities are
  assumed, so the results illustrate the method and are no estimates.
units: million rand

tables:
  elasticities: elasticities.csv
  export_elasticities: export_elasticities.csv

sam:
  national_accounts:
    year: 2019
    tables:
      - file: supply_use_2018_2019.xlsx
        sheet: Supply Table 2019
        products: A4:C111
        industries: H1:EA3
        output: H4:EA111
        imports: EC4:EC111
        cif_fob: ED4:ED111
        margins: F4:F111
        product_taxes: E4:E111
        total_supply: D4:D111
        totals: D113:ED113
      - file: supply_use_2018_2019.xlsx
        sheet: Use Table 2019
        products: A4:C111
        industries: F1:DY3
        intermediate: F4:DY111
        households: EC4:EC111
        government: ED4:ED111
        investment: EE4:EE111
        stocks: EF4:EF111
        exports: EB4:EB111
        discrepancy: EG4:EG111
        compensation: F114:DY114
        production_taxes: F115:DY115
        surplus: F119:DY119
        value_added: F113:DY113
        industry_output: F120:DY120
        totals: F112:EG112
    macro_sam:
      file: macro_sam_2019.csv
      accounts:
        activity: activities
        commodity: commodities
        labor: labour
        capital: capital
        household: households
        enterprise: enterprises
        government: government
        rest_of_world: row
        savings_investment: si
        stock_change: dstk
        direct_tax: dtx
        activity_tax: atx
        sales_tax: stx
        import_tax: mtx
    concordance:
      products: {file: concordance_products.csv}
      industries: {file: concordance_industries.csv}
  balance:
    engine: newton

model:
  family: cge
  accounts:
    activity: "a*"
    commodity: [cceri, cvegf, clani, cfore, cfish, ccoal, coilg, cmore, cquar, comin, celcg, cwatr,
                cmeat, cpfis, cvege, cfrui, cfats, cdair, cgrai, cafee, cbake, csuga, cconf, cpast,
                calcb, csftd, ctoba, ctexf, ctexm, ccarp, cotex, cknit, cwear, cleat, cfoot, cwood,
                cpapp, cprnt, ccoke, cpetr, cbchm, cpain, cphar, csoap, coche, ctyre, cplas, cglas,
                ccera, cclay, ccmnt, cconc, conmp, cfurn, cjewl, comnf, cwast, cirst, cimet, cnfme,
                cstrm, cofbm, cengt, clift, cgenm, cspcm, cdoma, coffm, celcm, crdtv, cmeda, cmtvp,
                cmbod, cship, crail, cairc, coteq, ccnst, cwhol, creta, chotl, crest, cptrp, cftrp,
                ctrps, cpost, celcd, cwatd, cfins, cofin, cinsp, ccrpf, creal, crrea, crent, crsea,
                clacc, cobus, ctelc, csupp, cmnfs, cpuba, ceduc, cheal, cmemb, centa, cpers, cdoms]
    margin: [margins]
    labor: [labor]
    capital: [capital]
    household: [households]
    enterprise: [enterprises]
    government: [government]
    rest_of_world: [world]
    savings_investment: [savings]
    stock_change: [stocks]
    direct_tax: [direct-tax]
    activity_tax: [production-tax]
    sales_tax: [product-tax]
    import_tax: [import-tax]
  groups:
    agriculture: [aagri, afore, afish]
    food: [cceri, cvegf, clani, cfish, cmeat, cpfis, cvege, cfrui, cfats, cdair, cgrai, cafee,
           cbake, csuga, cconf, cpast]
  trade:
    reported_groups: [food]
  closure:
    government: direct_tax
    investment: fixed
    external: exchange_rate

scenarios:
  drought:
    title: Farm productivity down 10%
    shocks:
      - {parameter: productivity, items: aagri, scale: 0.9}
  food_prices:
    title: World food prices up 20%
    shocks:
      - {parameter: world_import_price, items: food, scale: 1.2}
      - {parameter: world_export_price, items: food, scale: 1.2}
  untaxed_food:
    title: No sales taxes on food
    shocks:
      - {parameter: sales_tax_rate, items: food, set: 0}
