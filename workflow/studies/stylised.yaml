format: 1
title: Three ways to model farm supply
description: >-
  The stylised models of Löfgren and Robinson, "The Mixed-complementarity Approach to Specifying
  Agricultural Supply in Computable General Equilibrium Models", on an illustrative closed economy
  with three crops. All three give back the same base year, and part ways when water is cut.
units: money units

tables:
  flows: flows.csv
  resource_use: resource_use.csv
  techniques: techniques.csv
  elasticities: elasticities.csv

sam:
  assemble:
    accounts:
      sector: [rice, sorghum, vegetables, industry]
      factor: [labor, capital, land, water]
      institution: [household]
    flows:
      all flows: {from: payer, to: receiver, amount: flows}

model:
  family: cge
  accounts:
    sector: [rice, sorghum, vegetables, industry]
    labor: labor
    capital: capital
    land: [land, water]
    household: household
  groups:
    crops: [rice, sorghum, vegetables]
  land:
    limits:
      rice_share: {resource: land, activities: rice, share: 0.4}
      sorghum_share: {resource: land, activities: sorghum, share: 0.56}
      vegetable_share: {resource: land, activities: vegetables, share: 0.4}
  demand: {system: cobb_douglas}

# Each model is a setting of the one compiled system. Holding a variable at zero drops the
# inequality that it is paired with.
scenarios:
  neoclassical:  # Table 1: land and water substitute as freely as the other factors; no limits
    title: Neoclassical
    closure:
      fix:
        - limit_penalty
        - &idle {variable: activity_level, items: &techniques [rice_dry_seeded, rice_sprinkler, vegetables_drip]}
    shocks:
      - parameter: land_water_elasticity
        set: 1
        times: {parameter: value_added_elasticity, items: rice}
  subfactors:  # Table 2: land and water in fixed proportions, and limits on each crop's share
    title: Sub-factors
    closure: {fix: *idle}
  activity_analysis:  # equations 1* and 4*: fixed proportions, and a choice of techniques
    title: Activity analysis
    shocks:
      - {parameter: value_added_elasticity, items: crops, set: 0}
      - {parameter: value_added_elasticity, items: *techniques, set: 0}

  neoclassical_20:
    title: Neoclassical, water −20%
    extends: neoclassical
    shocks: &cut_20 [{parameter: resource_supply, items: water, scale: 0.8}]
  subfactors_20:
    title: Sub-factors, water −20%
    extends: subfactors
    shocks: *cut_20
  activity_analysis_20:
    title: Activity analysis, water −20%
    extends: activity_analysis
    shocks: *cut_20

  neoclassical_40:
    title: Neoclassical, water −40%
    extends: neoclassical
    shocks: &cut_40 [{parameter: resource_supply, items: water, scale: 0.6}]
  subfactors_40:
    title: Sub-factors, water −40%
    extends: subfactors
    shocks: *cut_40
  activity_analysis_40:
    title: Activity analysis, water −40%
    extends: activity_analysis
    shocks: *cut_40

  neoclassical_60:
    title: Neoclassical, water −60%
    extends: neoclassical
    shocks: &cut_60 [{parameter: resource_supply, items: water, scale: 0.4}]
  subfactors_60:
    title: Sub-factors, water −60%
    extends: subfactors
    shocks: *cut_60
  activity_analysis_60:
    title: Activity analysis, water −60%
    extends: activity_analysis
    shocks: *cut_60

report:
  question: How much does the cost of scarce water depend on the way that farm supply is modelled?
  defaults: false
  labels: {labor: Labour, rice_dry_seeded: "Rice, dry-seeded", rice_sprinkler: "Rice, sprinklers",
           vegetables_drip: "Vegetables, drip", rice_share: Rice, sorghum_share: Sorghum,
           vegetable_share: Vegetables}
  findings:
    - {indicator: unemployment, item: land, label: Idle land}
    - {indicator: factor_price, item: water, label: Rent of water}
    - {indicator: real_consumption, item: household, label: Real consumption}
  tables:
    three_models:
      title: Three models as water is cut
      show: level
      scenarios: &cuts
        [neoclassical_20, neoclassical_40, neoclassical_60, subfactors_20, subfactors_40,
         subfactors_60, activity_analysis_20, activity_analysis_40, activity_analysis_60]
      labels:
        {neoclassical_20: "−20%", neoclassical_40: "−40%", neoclassical_60: "−60%",
         subfactors_20: "−20%", subfactors_40: "−40%", subfactors_60: "−60%",
         activity_analysis_20: "−20%", activity_analysis_40: "−40%", activity_analysis_60: "−60%"}
      groups:
        Neoclassical: [neoclassical_20, neoclassical_40, neoclassical_60]
        Sub-factors: [subfactors_20, subfactors_40, subfactors_60]
        Activity analysis: [activity_analysis_20, activity_analysis_40, activity_analysis_60]
      rows:
        - {indicator: unemployment, item: land, label: Idle land (percent)}
        - {indicator: factor_price}
        - {indicator: output, label: Output by technique, decimals: 1}
        - {indicator: limit_penalty, label: Penalty on a crop's share of land, decimals: 2}
        - {indicator: real_consumption, item: household, label: Real consumption, decimals: 1}
      notes:
        - Only the complementarity models can leave land idle at a zero rent, or start a technique.
  figures:
    land:
      kind: bars
      title: Idle land and the rent of land as water is cut
      show: level
      indicator: [unemployment, factor_price]
      item: land
      labels: {unemployment: Idle land, factor_price: Rent of land}
      scenarios: *cuts
      across: scenario
      panels: indicator
      share_axis: false
    techniques:
      kind: stacked
      title: Water-saving techniques switch on in activity analysis
      show: level
      indicator: output
      unit: output at base prices
      items: ["rice*", "vegetables*", sorghum]
      scenarios: [activity_analysis, activity_analysis_20, activity_analysis_40, activity_analysis_60]
      across: scenario
