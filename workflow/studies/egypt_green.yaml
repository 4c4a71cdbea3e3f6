format: 1
title: Soil, carbon and green GDP in a growing economy
description: >-
  An illustration of the natural-capital option of the dynamic CGE, on the economy of the study
  egypt_water. Every figure for soil and carbon is assumed.
extends: egypt_water

tables:
  ecosystems: ecosystems.csv
  emissions: emissions.csv
  carbon_price: carbon_price.csv

model:
  dynamics:
    periods: [1997, 1999, 2001, 2003, 2005, 2008, 2012, 2017]
  groups:
    crops:
      [wheat, legumes, long_berseem, short_berseem, winter_vegetables, other_winter_crops, cotton,
       rice, maize, summer_vegetables, other_summer_crops, perennials]
  ecosystems:
    soil: {activities: crops, carved_from: crop_capital}

scenarios:
  soil_loss:
    title: A fifth of the soil stock is lost in 2001
    shocks: [{parameter: natural_stock, scale: 0.8, start: 2001, end: 2001}]
  slow_recovery:
    title: Soil regenerates a fifth more slowly
    shocks: [{parameter: regeneration_rate, scale: 0.8, start: 2001}]

uncertainty: {hold: [resource_use, resource_supply]}  # as in egypt.yaml

report:
  question: What does worn-out soil cost a growing economy, and does GDP show it?
  findings: [{indicator: green_gdp}, {indicator: genuine_savings}, {indicator: natural_stock}]
  figures:
    natural_capital:
      kind: lines
      title: Soil and the green accounts, against the baseline
      indicator: [natural_stock, ecosystem_service, green_gdp, genuine_savings]
      panels: indicator
      share_axis: false
