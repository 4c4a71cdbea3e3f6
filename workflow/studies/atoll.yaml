format: 1
title: Atoll
description: An invented economy, from its supply and use tables to poverty.
units: million shells

tables:
  elasticities: elasticities.csv

sam:
  national_accounts:
    tables: [{file: atoll_accounts.xlsx}]
    sector_accounts: {file: atoll_accounts.xlsx}
  balance:
    engine: newton

model:
  family: cge
  accounts:
    activity: [a-farming, a-manufacturing, a-commerce, a-services]
    commodity: [c-A1, c-A2, c-C, c-G, c-S]
    margin: [margins]
    labor: [labor]
    capital: [capital, mixed-income]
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
    agriculture: [a-farming]
    food: [c-A1, c-A2]
  trade:
    reported_groups: [food]
  demand:
    system: les
  closure:
    government: direct_tax
    investment: fixed
    external: exchange_rate
    numeraire: cpi

scenarios:
  no_tariffs:
    title: Abolish import tariffs
    shocks:
      - {parameter: import_tax_rate, set: 0}
  import_price:
    title: Import price of Food crops up 20%
    shocks:
      - {parameter: world_import_price, items: c-A1, scale: 1.2}
  productivity:
    title: Farm productivity up 10%
    shocks:
      - {parameter: productivity, items: agriculture, scale: 1.1}

report:
  question: What do free trade, dearer food imports and better farming do to the atoll's poor?
  labels:
    a-farming: Farming
    a-manufacturing: Manufacturing
    a-commerce: Commerce
    a-services: Services
    c-A1: Food crops
    c-A2: Livestock
    c-C: Manufactures
    c-G: Trade and transport
    c-S: Other services
    mixed-income: Work and capital of the self-employed

survey:
  file: households.csv
  weight: weight
  size: members
  amounts: per_household
  region: area
  items: {food: [c-A1, c-A2], other: rest}
  incomes: {wages: labor, own_account: mixed-income, property: capital}
  poverty_line: 600
