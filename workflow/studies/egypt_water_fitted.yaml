format: 1
title: Less water for Egypt's farms, fitted to the paper
description: >-
  The study `egypt_water`, with its growth rates, water needs and elasticities fitted to the growth,
  unemployment and water rents that Löfgren and Robinson report for no cut and for a cut of 60%.
  Which land falls idle, and when, is held out.
extends: egypt_water

scenarios: egypt_water/scenarios.yaml
report: egypt_water/report.yaml
uncertainty: {hold: [resource_use, resource_supply]}  # as in egypt.yaml

fit:
  to: the outcomes with no cut and with a cut of 60% in Löfgren and Robinson
  observed:
    growth:
      file: published_outcomes.csv
      where: {scenario: &ends [base, cut_60], indicator: growth_rate}
      standard_error: 0.05
    unemployment:
      file: published_outcomes.csv
      where: {scenario: *ends, item: nonfarm_labor}
      standard_error: 1
    water's share of rents:
      file: published_outcomes.csv
      where: {scenario: *ends, item: water}
      standard_error: 2
  held_out:
    idle land: {file: published_outcomes.csv, where: {item: [summer_land, winter_land]}}
  # Their base year was 1990 and their path a fast one, so what we derived for 1997 may move too.
  statuses: [assumed, derived]
  inputs:
    growth: {}
    unemployment: {}
    demand_elasticities: {}
    supply_elasticities: {}
    resource_supply: {}
    resource_use: {resource: water}
