extends: invented
title: A fertiliser subsidy, or cash for the poorest 40%
model:
  input_subsidies: {fertiliser: {inputs: fertiliser, activities: crops}}
  transfers: {cash: poorest_40}
scenarios:
  subsidy:
    title: Fertiliser 30% cheaper
    shocks: [{parameter: input_subsidy_rate, set: 0.3}]
  cash:
    title: Cash at the same cost
    targets: [{indicator: policy_cost, set: {scenario: subsidy}, by: transfer_total}]
report:
  question: Which does more for the same money?
  tables:
    answer:
      title: What the same money buys
      rows:
        - {indicator: policy_cost, items: [all, net]}
        - {indicator: gain_per_cost, items: [welfare, welfare/poorest_40, gdp]}
        - {indicator: poverty_headcount, item: all, label: Poverty rate, show: difference}
        - {indicator: agrifood_gdp, item: farming, label: Farm GDP}
        - {indicator: jobs, item: all, label: Jobs}
  figures:
    answer: {kind: bars, title: Who gains, indicator: equivalent_variation_pct}
