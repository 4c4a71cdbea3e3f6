format: 1
title: Less water for Egypt's farms
description: >-
  The experiment of Löfgren and Robinson: farm water is cut by 0 to 60% over thirty years. Their
  data for 1990 were not published, so this runs from 1997 on our reconstructed SAM with assumed
  growth rates, and the numbers are not comparable. As in their paper, water turns scarce and land
  then falls idle, but here winter land does so before summer land.
extends: egypt

tables:
  growth: growth.csv
  unemployment: unemployment.csv
  demand_elasticities: demand_elasticities.csv  # this study's own, for LES
  supply_elasticities: supply_elasticities.csv
  published_outcomes: published_outcomes.csv

model:
  dynamics:
    periods: [1997, 2000, 2002, 2007, 2012, 2017, 2022, 2027]  # the paper's spacing
  # In the long run orchards can be replanted and power stations have to be built.
  land: {fixed_area: []}
  production: {fixed_price: null}
  # Income per head more than doubles, which would drive AIDS shares of staples below zero.
  demand: {system: les}
  closure:
    investment: savings_driven
    factors: {nonfarm_labor: wage_floor}

scenarios: egypt_water/scenarios.yaml
report: egypt_water/report.yaml
uncertainty: {hold: [resource_use, resource_supply]}  # as in egypt.yaml
