extends: invented
title: The rice tariff that is best for the poor
scenarios:
  tariff:
    title: A tariff on rice
    shocks: [{parameter: import_tax_rate, items: rice, set: 0.25}]
    sweep:
      size: {from: 0, to: 0.5, points: 11}
      elasticities: {rows: armington, scale: [0.5, 1, 2]}
      closures: [{government: direct_tax}, {government: sales_tax}]
      maximise: {indicator: equivalent_variation_pct, item: poorest_40}
      results: [{indicator: poverty_gap, item: all}]
report:
  question: What tariff is best for the poor, whatever the elasticities and the closure?
