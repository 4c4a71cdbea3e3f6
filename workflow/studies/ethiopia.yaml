# The workbook is its authors' and is not shipped, so `snakemake all` leaves this study out.
# raw_data/ethiopia/README.md says where to get it.
format: 1
title: The food network of Ethiopia, 2015 to 2030
description: >-
  The authors' own data for the food network model: 11 regions, 8 foods and 2 seasons. Their model
  code rescales some of the workbook's figures and adds constants, and this study does the same. The
  workbook is a test set with no stated units, so the results say little about Ethiopia.

tables:
  workbook:
    file: DataXL.xlsm
    index: index
    status: published
    source: github.com/ssriram1992/Food at 28387aa, NewModel/Data/DataXL.xlsm
  constants: constants.csv

model:
  family: food_network
  years: 2015..2030  # the authors solve 2015..2017
  two_way_links: false
  # Off in the authors' ControlPanel.gms. Their DualEq.gms also leaves out the cost of expansion.
  switches: {food_road_limits: false, cross_prices: false}
  workbook:
    table: workbook
    sets: {seasons: Season, regions: Node, foods: FoodItem}
    # Each `scale` and `add` is the authors', from DataLoad.gms or PrimalEq.gms.
    inputs:
      discount_factor: {symbol: DiscFact, keys: year}
      land: {symbol: TotArea, keys: zone}
      crop_yield: {symbol: aFAO, keys: [food, zone, season, year]}
      climate_factor: {symbol: CYF, keys: [food, zone, season, year]}
      crop_cost: {symbol: C_prod, keys: [food, zone, season, year]}
      initial_area: {symbol: Area_init, keys: [zone, season, food]}
      area_change_cost: {symbol: C_chg, keys: [zone, year]}
      initial_herd: {symbol: InitCow, keys: zone, scale: 3}
      minimum_herd: {symbol: Herdsize, keys: zone, add: -10}
      birth_rate: {symbol: k, keys: [zone, year]}
      death_rate: {symbol: kappa, keys: [zone, year]}
      herd_cost: {symbol: C_Cow, keys: [zone, year]}
      milk_yield: {symbol: MilkYield, keys: [zone, year], only: {food: Milk}}
      meat_yield: {symbol: BeefYield, keys: [zone, year], only: {food: Beef}}
      hide_yield: {symbol: Yld_H, keys: [zone, year]}
      hide_price: {symbol: pr_Hide, keys: [zone, year]}
      road_cost: {symbol: CF_Road_data, keys: [from, to]}
      road_food_capacity: {symbol: Cap_Road, keys: [from, to]}
      initial_stock: {symbol: qWInit, keys: [region, food]}
      minimum_sales: {symbol: Consumption, keys: [food, region, season, year]}
      reference_consumption: {symbol: Consumption, keys: [food, zone, season, year]}
      demand_intercept: {symbol: DemInt, keys: [food, zone, season, year], scale: 10}
      demand_slope: {symbol: DemSlope, keys: [food, zone, season, year]}
      cross_price_elasticity: {symbol: DemCrossElas, keys: [food, other]}
      power_demand: {symbol: Base_Elec_Dem1, keys: [region, season, year], scale: 0.5}
      generation_capacity: {symbol: Cap_Elec1, keys: region}
      generation_cost: {symbol: C_Elec_L1, keys: region}
      generation_cost_slope: {symbol: C_Elec_Q1, keys: region}
      line_capacity: {symbol: Eline, keys: [from, to], scale: 10000}

scenarios:
  authors_run:
    # Their code counts the gap in cattle prices twice, and loads the initial stocks with region and
    # food swapped, so that none is read. Over 2015..2017 this scenario gives their food results.
    title: As the authors ran it
    shocks:
      - {parameter: cattle_transport_cost, scale: 0.5, group: slips}
      - {parameter: initial_stock, set: 0, group: slips}
  poor_rains:
    title: Yields a tenth lower in 2016, foreseen
    shocks: [{parameter: climate_factor, items: {year: 2016}, scale: 0.9}]

report:
  question: How do Ethiopia's farms, herds, roads and stores respond to shocks up to 2030?
  explain: none  # tracing results to source figures would take many solves of this size
